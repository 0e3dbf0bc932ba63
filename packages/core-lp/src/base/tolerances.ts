/** The tolerances that all kinds share. Each is relative to the size of what it judges. */
export const TOLERANCES = {
  /** The most by which a point that a user gives may break a row, a bound or integrality. */
  feasibility: 1e-6,
  /** Below this, a difference between numbers that we computed is rounding noise. */
  noise: 1e-9,
  /** Below this, a difference is lost in the rounding of a long sum of doubles. */
  arithmetic: 1e-12,
  /** How closely `verify` requires a stated number to match the recomputed one. */
  agreement: 1e-6,
  /** The default relative gap that counts as `optimal`. */
  gap: 1e-6,
} as const;

/** The relative gap between an answer and its bound. It lies in [0, 2], and is 0 when they differ only by noise. */
export function relativeGap(objective: number, bound: number): number {
  const difference = Math.abs(objective - bound);
  const size = Math.max(Math.abs(objective), Math.abs(bound));
  if (difference <= Math.max(TOLERANCES.arithmetic, TOLERANCES.noise * Math.min(1, size))) return 0;
  return Number.isFinite(difference) ? difference / size : Number.POSITIVE_INFINITY;
}

/** Whether a stated number matches a recomputed one. `unit` is the size below which they are compared absolutely. */
export function agrees(stated: number, recomputed: number, unit = 1): boolean {
  return Math.abs(stated - recomputed) <= TOLERANCES.agreement * Math.max(unit, Math.abs(recomputed));
}
