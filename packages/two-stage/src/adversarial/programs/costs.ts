import { largestMagnitude, nearestPowerOfTwo } from "@io/core-lp/kit";

/** Beside a cost of this size, the engine's tolerance lies well above rounding and far below anything that matters. */
const LARGEST_COST = 2 ** 18;

/**
 * The costs that maximize these gains, and the factor between them. The engine would scale by the small ones, which at a
 * computed point or plan may be noise, so it must be told that it `hasScaledCosts`.
 */
export function costsFor(gains: Float64Array): { costs: Float64Array; factor: number } {
  const factor = -LARGEST_COST / nearestPowerOfTwo(largestMagnitude(gains) || 1);
  return { costs: gains.map((gain) => factor * gain + 0), factor };
}
