import { largestMagnitude, nearestPowerOfTwo, typicalMagnitude } from "../base/numbers";
import type { Region, Row } from "../model/program";
import { rowOf } from "../model/program";

// The engine's tolerances are absolute, so very small or very large units would change its answers. Rows and costs
// outside a comfortable range are scaled into it, by powers of two, which lose no digits.

/** The engine drops a coefficient of this size or less. */
export const SMALLEST_COEFFICIENT = 1e-12;

const SAFE_SMALLEST = 1e-7;
const SAFE_LARGEST = 1e12;
/** A row is left alone if its largest coefficient is at least the first and its smallest at most the second. */
const COMFORTABLE_ROW = [2 ** -4, 2 ** 10];
const COMFORTABLE_COST = [1, 2 ** 16];

/** The factor by which a row is multiplied on its way into the engine. */
export function rowScale({ values, lower, upper }: Row): number {
  let [smallest, largest] = [Infinity, 0];
  for (let entry = 0; entry < values.length; entry++) {
    const size = Math.abs(values[entry]);
    if (size > 0) [smallest, largest] = [Math.min(smallest, size), Math.max(largest, size)];
  }
  if (largest === 0) return 1;
  let wanted = 1;
  if (largest < COMFORTABLE_ROW[0]) wanted = 1 / largest;
  else if (smallest > COMFORTABLE_ROW[1]) wanted = COMFORTABLE_ROW[1] / smallest;
  wanted = Math.max(wanted, SAFE_SMALLEST / smallest);
  const side = largestMagnitude([lower, upper].filter(Number.isFinite));
  return nearestPowerOfTwo(Math.min(wanted, Math.max(1, SAFE_LARGEST / Math.max(largest, side))));
}

/** The factor by which the objective is multiplied on its way into the engine. */
export function costScale(costs: Float64Array): number {
  const typical = typicalMagnitude(costs);
  if (typical === 0) return 1;
  const wanted = Math.min(Math.max(typical, COMFORTABLE_COST[0]), COMFORTABLE_COST[1]) / typical;
  return nearestPowerOfTwo(Math.min(wanted, SAFE_LARGEST / largestMagnitude(costs)));
}

/** The rows whose coefficients lie so far apart that no scaling keeps the smallest. */
export function rowsLosingCoefficients(region: Region): number[] {
  if (!region.rows.values.some((value) => value !== 0 && Math.abs(value) < SAFE_SMALLEST)) return [];
  return Array.from(region.rowLower.keys()).filter((index) => {
    const row = rowOf(region, index);
    const scale = rowScale(row);
    return Array.from(row.values).some((value) => value !== 0 && Math.abs(value) * scale <= SMALLEST_COEFFICIENT);
  });
}
