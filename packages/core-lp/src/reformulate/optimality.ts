import { TOLERANCES } from "../base/tolerances";
import type { ProgramBuilder } from "../model/builder";
import type { Region } from "../model/program";
import { activities, valueSize } from "../model/violations";
import type { Affine } from "./affine";

// A given point minimizes c·x over a relaxed region exactly if c lies in the cone of the normals that are tight there:
//
//   c = Σ y_i·a_i + z      y_i >= 0 on a tight lower side, <= 0 on a tight upper side, free on both, 0 on neither
//                          z_j likewise for the bounds
//
// Each z_j is left as the slack of its row, and a column whose bounds are both tight needs no row.

/** The range of the multiplier on `lower <= value <= upper`. */
function multiplierRange(value: number, lower: number, upper: number, size: number): [number, number] {
  const slack = TOLERANCES.noise * size;
  return [value >= upper - slack ? -Infinity : 0, value <= lower + slack ? Infinity : 0];
}

/** Requires `costs` to make `point` optimal. Returns each row's multiplier column, or -1 where the row is slack. */
export function addOptimalityAt(
  builder: ProgramBuilder,
  region: Region,
  point: Float64Array,
  costs: readonly Affine[],
): Int32Array {
  const { rows, rowLower, rowUpper } = region;
  const { activity, size } = activities(region, point);
  const balance = costs.map(({ terms }) => [...terms]);
  const multipliers = Int32Array.from(activity, (value, row) => {
    const [lower, upper] = multiplierRange(value, rowLower[row], rowUpper[row], size[row]);
    if (lower === upper) return -1;
    const column = builder.addColumn({ lower, upper });
    for (let entry = rows.starts[row]; entry < rows.starts[row + 1]; entry++) {
      balance[rows.indices[entry]].push([column, -rows.values[entry]]);
    }
    return column;
  });
  point.forEach((value, index) => {
    const [lower, upper] = multiplierRange(value, region.lower[index], region.upper[index], valueSize(value));
    const { constant } = costs[index];
    if (lower === 0 || upper === 0) builder.addRow(balance[index], lower - constant, upper - constant);
  });
  return multipliers;
}
