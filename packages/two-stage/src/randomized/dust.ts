import { TOLERANCES } from "@io/core-lp/kit";

/**
 * A computed value, or 0 if it is only what rounding left of terms of this size. At an equilibrium many costs cancel,
 * and the engine, which scales an objective by its small entries, can fail on what remains of them.
 */
export const withoutDust = (value: number, size: number): number =>
  Math.abs(value) <= TOLERANCES.noise * size ? 0 : value;
