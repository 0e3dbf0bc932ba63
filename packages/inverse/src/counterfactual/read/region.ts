import {
  type Box,
  impliedBox,
  type Model,
  quote,
  type Region,
  type Run,
  relaxation,
  rowOf,
  stackRows,
  TOLERANCES,
  unsupported,
  wholeBox,
} from "@io/core-lp/kit";
import { type Form, loosest, nonnegative } from "../forms";

/** A variable with more values cannot be written in binary digits that the engine keeps apart. */
const MOST_VALUES = 1e7;

interface Given {
  readonly model: Model;
  readonly mutableRows: ReadonlySet<number>;
  readonly sides: readonly Form[];
  readonly ranges: Box;
  /** The integer columns that need bounds. */
  readonly counted: ReadonlySet<number>;
}

/** Narrows a column to what the relaxation allows, which takes an LP for each end. */
async function narrowByLp(outer: Region, box: Box, column: number, run: Run): Promise<void> {
  for (const [sign, bounds] of [
    [1, box.lower],
    [-1, box.upper],
  ] as const) {
    const costs = new Float64Array(bounds.length).with(column, sign);
    const solver = await run.open(relaxation({ ...outer, costs }));
    const { status, bound } = await solver.solve();
    solver.close();
    // No parameters make such a model feasible, and that stays so under any bounds.
    if (status === "infeasible") bounds[column] = Math.min(Math.max(0, outer.lower[column]), outer.upper[column]);
    if (status === "optimal") bounds[column] = sign * Math.ceil(bound - TOLERANCES.feasibility * (1 + Math.abs(bound)));
  }
}

/** The constraints that do not move, with bounds on the counted columns that hold under all parameters. */
export async function fixedRegion({ model, mutableRows, sides, ranges, counted }: Given, run: Run): Promise<Region> {
  const { integer } = model;
  const rows = [...model.rowNames.keys()].filter((row) => !mutableRows.has(row)).map((row) => rowOf(model, row));
  const box = wholeBox(model, integer);
  const fixed = { ...box, integer, ...stackRows(rows) };
  const first = impliedBox(fixed);
  const loose = sides.map((side) => loosest(side, ranges, first)).filter(({ constant }) => constant < Infinity);
  const outer = {
    ...fixed,
    lower: first.lower,
    upper: first.upper,
    ...stackRows([...rows, ...loose.map(nonnegative)]),
  };
  const implied = impliedBox(outer);
  const region = { ...fixed, lower: box.lower.slice(), upper: box.upper.slice() };
  for (const column of counted) {
    [region.lower[column], region.upper[column]] = [implied.lower[column] + 0, implied.upper[column] + 0];
    const isWide = (): boolean => region.upper[column] - region.lower[column] > MOST_VALUES;
    if (isWide()) await narrowByLp(outer, region, column, run);
    if (isWide() && !run.mustStop()) {
      const reason = `the integer ${quote(model.variableNames[column])} needs bounds at most 10,000,000 apart, and the constraints imply none; give it \`lower\` and \`upper\``;
      throw unsupported(reason, { key: "model" });
    }
  }
  return region;
}
