/** The accuracy of the conic solvers. Each figure is relative to the size of what it judges. */
export const ACCURACY = {
  /** The interior-point method ends once its residuals and its duality gap are this small. */
  goal: 1e-9,
  /** If it can get no further, this much still counts as `optimal`. */
  accepted: 1e-7,
  /** It ends once a certificate of infeasibility or unboundedness is off by this little. */
  certificateGoal: 1e-12,
  /** If it can get no further, a certificate may be off by this much. */
  certificateAccepted: 1e-8,
  /** The least gap that outer approximation tries to close, since its subproblems are no more accurate. */
  integerGap: 2e-7,
} as const;
