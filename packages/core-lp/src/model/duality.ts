import { TOLERANCES } from "../base/tolerances";
import { multiply, type Region } from "./program";

/** `costs - Aᵀ·multipliers`. An entry is zero if it is at most `floor`, or lost in the rounding of its terms. */
export function reducedCosts(
  { rows }: Region,
  costs: Float64Array,
  multipliers: Float64Array,
  floor: number,
): Float64Array {
  const reduced = costs.slice();
  const size = costs.map(Math.abs);
  multipliers.forEach((multiplier, row) => {
    if (multiplier === 0) return;
    for (let entry = rows.starts[row]; entry < rows.starts[row + 1]; entry++) {
      const [column, term] = [rows.indices[entry], multiplier * rows.values[entry]];
      reduced[column] -= term;
      size[column] += Math.abs(term);
    }
  });
  return reduced.map((value, column) => (Math.abs(value) <= floor + TOLERANCES.noise * size[column] ? 0 : value));
}

/**
 * By weak duality, the most by which any point of the relaxed region can cost less than `point`, given any row
 * multipliers. It sums each multiplier times the slack on the side that it pushes against, so it never subtracts
 * two large totals. It is infinite if a multiplier pushes against a side without a bound. Reduced costs up
 * to `floor` count as zero.
 */
export function dualityGap(
  region: Region,
  costs: Float64Array,
  point: Float64Array,
  multipliers: Float64Array,
  floor: number,
): number {
  const slackCost = (prices: Float64Array, values: Float64Array, lower: Float64Array, upper: Float64Array): number =>
    prices.reduce(
      (sum, price, index) => (price === 0 ? sum : sum + price * (values[index] - (price > 0 ? lower : upper)[index])),
      0,
    );
  const reduced = reducedCosts(region, costs, multipliers, floor);
  return (
    slackCost(multipliers, multiply(region.rows, point), region.rowLower, region.rowUpper) +
    slackCost(reduced, point, region.lower, region.upper)
  );
}
