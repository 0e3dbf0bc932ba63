import { largestMagnitude, nearestPowerOfTwo, type Program, type Region, TOLERANCES } from "@io/core-lp/kit";

// Near-ties are not ties. A row `c·y <= optimum` would let in every point within the engine's tolerance of it, so the
// optimal points of an LP are described by complementary slackness: a side whose multiplier is not 0 stays tight.

/** The engine resolves costs to 1e-7, so the follower's smallest is brought to the first size, within the second. */
const COST_SIZES = [2 ** 4, 2 ** 24];

/** The follower's costs in a unit in which the engine tells them apart. Solve with `hasScaledCosts`. */
export function sharpened(costs: Float64Array): Float64Array {
  const largest = largestMagnitude(costs);
  if (largest === 0) return costs;
  const smallest = costs.reduce((least, cost) => (cost === 0 ? least : Math.min(least, Math.abs(cost))), largest);
  const scale = nearestPowerOfTwo(Math.min(COST_SIZES[0] / smallest, COST_SIZES[1] / largest));
  return costs.map((cost) => cost * scale);
}

/** Each pair of sides, with the one that a multiplier holds tight in place of both. */
function tightened(
  lower: Float64Array,
  upper: Float64Array,
  multipliers: Float64Array,
): [lower: Float64Array, upper: Float64Array] {
  return [
    lower.map((side, at) => (multipliers[at] < 0 && upper[at] < Infinity ? upper[at] : side)),
    upper.map((side, at) => (multipliers[at] > 0 && lower[at] > -Infinity ? lower[at] : side)),
  ];
}

/** The optimal points of an LP, given optimal row duals: its region with some bounds and rows held tight. */
export function optimalFace(program: Program, rowDuals: Float64Array): Region {
  const { costs, rows, integer } = program;
  const eachTerm = (visit: (row: number, column: number, term: number) => void): void =>
    rowDuals.forEach((dual, row) => {
      for (let entry = rows.starts[row]; dual !== 0 && entry < rows.starts[row + 1]; entry++)
        visit(row, rows.indices[entry], dual * rows.values[entry]);
    });
  const reduced = costs.slice();
  const sizes = costs.map(Math.abs);
  eachTerm((_, column, term) => {
    reduced[column] -= term;
    sizes[column] += Math.abs(term);
  });
  const floor = 8 * Number.EPSILON * largestMagnitude(sizes);
  const counts = (term: number, column: number): boolean =>
    Math.abs(term) > Math.max(floor, TOLERANCES.noise * sizes[column]);
  const duals = new Float64Array(rowDuals.length);
  eachTerm((row, column, term) => {
    if (counts(term, column)) duals[row] = rowDuals[row];
  });
  const [rowLower, rowUpper] = tightened(program.rowLower, program.rowUpper, duals);
  const reducedCosts = reduced.map((cost, column) => (counts(cost, column) ? cost : 0));
  const [lower, upper] = tightened(program.lower, program.upper, reducedCosts);
  return { lower, upper, integer, rows, rowLower, rowUpper };
}
