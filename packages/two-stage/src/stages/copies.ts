import { type Affine, type Growing, programAt, rowOf, type Term } from "@io/core-lp/kit";
import type { Stages } from "./stages";

/**
 * Adds a copy of the recourse at one point to a master whose first columns are the plan's. Returns what the copy
 * costs, whose least value is Q. With a `weight`, the copy's own columns cost that much of it in the master's objective;
 * its terms in the plan's columns and its constant are then the caller's to add.
 */
export function addRecourseCopy(
  master: Growing,
  { first, second }: Pick<Stages, "first" | "second">,
  point: ArrayLike<number>,
  weight = 0,
): Affine {
  const program = programAt(second, point);
  const columns = Array.from(program.costs, (cost, column) => {
    if (column < first.costs.length) return column;
    const [lower, upper] = [program.lower[column], program.upper[column]];
    return master.addColumn({ cost: weight * cost + 0, lower, upper, integer: program.integer[column] === 1 });
  });
  for (let index = 0; index < program.rowLower.length; index++) {
    const { indices, values, lower, upper } = rowOf(program, index);
    master.addRow(
      Array.from(indices, (column, entry): Term => [columns[column], values[entry]]),
      lower,
      upper,
    );
  }
  return {
    constant: program.offset,
    terms: columns.flatMap((column, at): Term[] => (program.costs[at] === 0 ? [] : [[column, program.costs[at]]])),
  };
}
