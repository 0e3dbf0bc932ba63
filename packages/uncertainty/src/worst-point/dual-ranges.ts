import { type Box, type ParametricProgram, rowOf, transpose } from "@io/core-lp/kit";
import { shiftsOf } from "./simplify";

// Ranges within which the rows' duals π can be chosen at every point of a box, found without a solve. Three rules:
//
//   1. A row without a lower side has π <= 0, and one without an upper side π >= 0.
//   2. A column without an upper bound has Σ a·π <= its cost, and one without a lower bound Σ a·π >= its cost.
//   3. Let each column rest at a bound. If a row then never passes the side that its π presses on, raising π loses
//      nothing until some column that could fill the row becomes worth its cost, and likewise downward. A demand is thus
//      worth at least its cheapest supply, and a capacity at most its best use.

const PASSES = 3;

/** The ranges, by row. The LP's parameters must stand alone. */
export function dualRanges(program: ParametricProgram, box: Box): Box {
  const { costs, rowLower, rowUpper } = program;
  const lower = rowUpper.map((side) => (side < Infinity ? -Infinity : 0));
  const upper = rowLower.map((side) => (side > -Infinity ? Infinity : 0));
  const { starts, indices: rows, values } = transpose(program.rows, costs.length);
  const shifts = shiftsOf(program, box);

  /** The π of one row at which a column's reduced cost is 0, if its other rows pay it the most (1) or the least (-1). */
  function breakEven(column: number, row: number, value: number, pay: number): number {
    let others = 0;
    for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
      if (rows[entry] !== row) others += values[entry] * (pay * values[entry] > 0 ? upper : lower)[rows[entry]];
    }
    return (costs[column] - others) / value;
  }
  const raise = (row: number, to: number): void => {
    if (Number.isFinite(to)) lower[row] = Math.min(Math.max(lower[row], to), upper[row]);
  };
  const reduce = (row: number, to: number): void => {
    if (Number.isFinite(to)) upper[row] = Math.max(Math.min(upper[row], to), lower[row]);
  };

  for (let pass = 0; pass < PASSES; pass++) {
    for (let row = 0; row < rowLower.length; row++) {
      const own = rowOf(program, row);
      let [rest, filling, draining] = [0, Infinity, -Infinity];
      for (let entry = 0; entry < own.indices.length; entry++) {
        const [column, value] = [own.indices[entry], own.values[entry]];
        const [least, most] = [program.lower[column], program.upper[column]];
        if (most === Infinity) (value > 0 ? reduce : raise)(row, breakEven(column, row, value, -1));
        if (least === -Infinity) (value > 0 ? raise : reduce)(row, breakEven(column, row, value, 1));
        const way = least > -Infinity ? 1 : -1;
        rest += value * (way > 0 ? least : most < Infinity ? most : Number.NaN);
        if (way * value > 0) filling = Math.min(filling, breakEven(column, row, value, way));
        else draining = Math.max(draining, breakEven(column, row, value, way));
      }
      const [highest, lowest] = [rest + shifts.upper[row], rest + shifts.lower[row]];
      if (highest <= own.upper) raise(row, highest <= own.lower ? filling : Math.min(filling, 0));
      if (lowest >= own.lower) reduce(row, lowest >= own.upper ? draining : Math.max(draining, 0));
    }
  }
  return { lower, upper };
}
