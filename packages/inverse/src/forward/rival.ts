import { absoluteDot, dot, largestMagnitude, TOLERANCES, valueSize } from "@io/core-lp/kit";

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

/** The relative error of costs: the least that doubles allow, and the most that an answer may have. */
export const ROUNDING = { least: TOLERANCES.arithmetic, most: 10 * TOLERANCES.noise } as const;

/**
 * The relative error in the costs that it would take to explain how much they fall along a direction. It goes by the
 * difference of two plans and never by their totals, which a large common part could drown.
 */
export function relativeGain(costs: Float64Array, direction: Float64Array, precision: Precision): number {
  const gain = -dot(costs, direction) - precision.resolution * largestMagnitude(direction);
  return gain <= 0 ? 0 : gain / (absoluteDot(costs, direction) + absoluteDot(precision.reference, direction));
}
