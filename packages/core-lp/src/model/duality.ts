import { TOLERANCES } from "../base/tolerances";
import type { Region } from "./program";
import { activities, valueSize } from "./violations";

/** `costs - Aᵀ·multipliers`. An entry is zero if it is at most its floor, or lost in the rounding of its terms. */
export function reducedCosts(
  { rows }: Region,
  costs: Float64Array,
  multipliers: Float64Array,
  floors?: Float64Array,
): Float64Array {
  const reduced = costs.slice();
  const size = new Float64Array(costs.length);
  multipliers.forEach((multiplier, row) => {
    if (multiplier === 0) return;
    for (let entry = rows.starts[row]; entry < rows.starts[row + 1]; entry++) {
      const [column, term] = [rows.indices[entry], multiplier * rows.values[entry]];
      reduced[column] -= term;
      size[column] += Math.abs(term);
    }
  });
  return reduced.map((value, column) =>
    Math.abs(value) <= (floors?.[column] ?? 0) + TOLERANCES.noise * size[column] ? 0 : value,
  );
}

/**
 * By weak duality, the most by which any point of the relaxed region can cost less than `point`, given any row
 * multipliers. It sums each multiplier times the slack on the side that it pushes against, so it never subtracts
 * two large totals. It is infinite if a multiplier pushes against a side without a bound. A slack that is mere noise
 * counts as none, and so does a reduced cost up to its floor.
 */
export function dualityGap(
  region: Region,
  costs: Float64Array,
  point: Float64Array,
  multipliers: Float64Array,
  floors: Float64Array,
): number {
  const { activity, size } = activities(region, point);
  const slackCost = (price: number, value: number, lower: number, upper: number, scale: number): number => {
    const slack = value - (price > 0 ? lower : upper);
    return price === 0 || Math.abs(slack) <= TOLERANCES.noise * scale ? 0 : Math.abs(price * slack);
  };
  const ofRows = multipliers.map((price, row) =>
    slackCost(price, activity[row], region.rowLower[row], region.rowUpper[row], size[row]),
  );
  const ofBounds = reducedCosts(region, costs, multipliers, floors).map((price, column) =>
    slackCost(price, point[column], region.lower[column], region.upper[column], valueSize(point[column])),
  );
  return [...ofRows, ...ofBounds].reduce((sum, part) => sum + part, 0);
}
