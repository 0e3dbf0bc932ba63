/** Each figure is relative to the size of the terms that make up what it judges. */
export const ACCURACY = {
  /** A cost and its floor that are this near differ only by the error of the interior-point method. */
  cone: 5e-8,
  /** By this much a decision rule may break a row somewhere on the support. */
  ruleRow: 2e-7,
  /** By this much a cost may pass the quadratic that covers it, or a guarantee the best one. */
  guarantee: 1e-5,
  /** A stated response may cost the follower this much more than its optimum. */
  tie: 1e-8,
  /** The MILP over plans and rules is solved, and compared with the value of a plan, to this gap. */
  milp: 1e-6,
  /** Below this share of the terms that make it up, `verify` compares an objective absolutely. */
  cancelled: 0.1,
} as const;
