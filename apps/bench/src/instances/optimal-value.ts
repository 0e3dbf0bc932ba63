import { coreLpModel, type IndexedModel } from "@io/core-lp";
import { createRandom, dot, ProgramBuilder, type Random } from "@io/core-lp/kit";
import type { Instance } from "../compare";
import { named } from "./models";

// Section 7 of Ahmed and Guan: A·x <= b with 0 <= x <= 100, and B·c <= d with -100 <= c <= 100. The entries of A, b, B
// and d are uniform in [-50, 50].

const [ENTRY, MOST] = [50, 100];

interface Inequality {
  readonly row: readonly number[];
  readonly side: number;
}

/** With a point, each row that it breaks is turned around. */
function drawRows(random: Random, rows: number, columns: number, point?: readonly number[]): Inequality[] {
  return Array.from({ length: rows }, () => {
    const [side, ...row] = Array.from({ length: columns + 1 }, () => random.uniform(-ENTRY, ENTRY));
    return point && dot(row, point) > side ? { row: row.map((entry) => -entry), side: -side } : { row, side };
  });
}

function modelOf(rows: readonly Inequality[], lower: number, costs: readonly number[]): IndexedModel {
  const builder = new ProgramBuilder();
  for (const cost of costs) builder.addColumn({ cost, lower, upper: MOST });
  for (const { row, side } of rows) builder.addRow(row.entries(), -Infinity, side);
  return named(builder);
}

const optimumOf = async (model: IndexedModel): Promise<number | null> => (await coreLpModel.solve({ model })).objective;

const written = (rows: readonly Inequality[], names: readonly string[]): string[] =>
  rows.map(
    ({ row, side }) =>
      `${row
        .map((entry, column) => `${entry}*"${names[column]}"`)
        .join(" + ")
        .replaceAll("+ -", "- ")} <= ${side}`,
  );

/** The model's own costs are all 0. A target `inside` the interval is the value of some allowed costs. */
export async function randomTarget(
  [columns, rows]: readonly [number, number],
  place: "above" | "inside" | "below",
  seed: number,
): Promise<Instance> {
  const random = createRandom(seed);
  const filled = (value: number): number[] => Array<number>(columns).fill(value);
  const pointFrom = (lower: number): number[] => filled(0).map(() => random.uniform(lower, MOST));
  // A tall draw is hardly ever feasible, so its rows are flipped to admit a point.
  const isTall = rows > columns;
  for (;;) {
    const hidden = pointFrom(-MOST);
    const region = drawRows(random, rows, columns, isTall ? pointFrom(0) : undefined);
    const limits = drawRows(random, rows, columns, isTall || place === "inside" ? hidden : undefined);
    const costs = { above: filled(MOST + 1), inside: hidden, below: filled(-MOST - 1) }[place];
    const target = await optimumOf(modelOf(region, 0, costs));
    const isTrivial = region.every(({ side }) => side >= 0);
    if (target === null || isTrivial || (await optimumOf(modelOf(limits, -MOST, filled(0)))) === null) continue;
    const model = modelOf(region, 0, filled(0));
    const allowedCosts = { bounds: { "*": [-MOST, MOST] }, constraints: written(limits, model.variables.names) };
    const problem = { problem: "inverse/optimal-value", model, target, allowedCosts };
    return { name: `${columns} columns, ${rows} rows, ${place}, seed ${seed}`, problem };
  }
}

/** Costs within 1,000 of the model's and under ten rows that admit them. The target is a multiple of its optimum. */
export async function publicTarget(name: string, model: IndexedModel, multiple: number): Promise<Instance> {
  const { names, costs } = model.variables;
  const constraints = written(drawRows(createRandom(1), 10, names.length, costs), names);
  const target = multiple * Number(await optimumOf(model));
  const allowedCosts = { radius: 1000, norm: "linf", constraints };
  return {
    name: `${name}, ${multiple} times its optimum`,
    problem: { problem: "inverse/optimal-value", model, target, allowedCosts },
  };
}
