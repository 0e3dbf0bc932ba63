import { TOLERANCES } from "@io/core-lp/kit";

/**
 * A computed value, or 0 if it is only what rounding left of terms of this size. At an equilibrium many costs cancel,
 * and if all do, the engine cannot tell what remains of them from true costs.
 */
export const withoutDust = (value: number, size: number): number =>
  Math.abs(value) <= TOLERANCES.noise * size ? 0 : value;
