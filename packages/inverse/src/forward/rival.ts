import { largestMagnitude, TOLERANCES, valueSize } from "@io/core-lp/kit";

/** What an observed plan must be no worse than: another feasible point, or a direction that stays feasible forever. */
export interface Rival {
  /** The position of the observation that it competes with. */
  readonly observation: number;
  readonly type: "point" | "ray";
  readonly values: Float64Array;
}

/**
 * The way from a plan to its rival. Entries that are mere noise are zero: a cut is scaled to unit length, and noise
 * would then pass for a direction.
 */
export function directionTo({ type, values }: Pick<Rival, "type" | "values">, plan: Float64Array): Float64Array {
  if (type === "ray") {
    const noise = TOLERANCES.noise * largestMagnitude(values);
    return values.map((value) => (Math.abs(value) > noise ? value : 0));
  }
  return values.map((value, column) => {
    const step = value - plan[column];
    return Math.abs(step) > Math.min(TOLERANCES.noise * valueSize(plan[column]), 0.5) ? step : 0;
  });
}

/** How finely costs are known. */
export interface Precision {
  /** The least change of one cost that matters. */
  readonly resolution: number;
  /** The costs that others were computed from. Their rounding errors live on, even in a new cost that is small. */
  readonly reference: Float64Array;
}

/** The most relative error that a changed cost may have in an answer. */
export const MOST_ROUNDING = 10 * TOLERANCES.noise;

/**
 * The relative error in the changed costs that it would take to explain how much the cost falls along a direction.
 * It goes by the difference of two plans and never by their totals, which a large common part could drown.
 */
export function relativeGain(
  costs: Float64Array,
  direction: Float64Array,
  { resolution, reference }: Precision,
): number {
  let [gain, size, changedSize, length] = [0, 0, 0, 0];
  for (let column = 0; column < direction.length; column++) {
    const step = Math.abs(direction[column]);
    if (step === 0) continue;
    const term = step * (Math.abs(costs[column]) + Math.abs(reference[column]));
    gain -= costs[column] * direction[column];
    size += term;
    if (costs[column] !== reference[column]) changedSize += term;
    length = Math.max(length, step);
  }
  // A short step is judged as if it had length 1. A long one is not scaled down, or a big-M would hide the rest.
  const excess = gain - resolution * Math.min(1, length) - TOLERANCES.arithmetic * size;
  return excess <= 0 ? 0 : excess / changedSize;
}
