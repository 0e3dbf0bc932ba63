import {
  ALONE,
  createRandom,
  findViolation,
  fixLeadingColumns,
  GrowingSolver,
  integerPoints,
  OBJECTIVE,
  ParametricSolver,
  ProgramBuilder,
  Run,
  weightedSum,
} from "@io/core-lp/kit";
import { expect, test } from "vitest";

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

test("the whole points of a region are those of its box that meet its rows", () => {
  let found = 0;
  for (const seed of range(0, 200)) {
    const { integer } = createRandom(seed);
    const builder = new ProgramBuilder();
    const ends = range(1, integer(0, 4)).map(() => [integer(-2, 0), integer(-1, 2)]);
    for (const [lower, upper] of ends) builder.addColumn({ lower: lower - 0.5, upper: upper + 0.5 });
    for (const side of range(1, integer(0, 3)).map(() => integer(-3, 3) / 10)) {
      builder.addRow(
        ends.map((_, column) => [column, integer(-2, 2) / 10]),
        integer(0, 1) ? side : -Infinity,
        side + integer(0, 2) / 10,
      );
    }
    const region = builder.build();
    const box = ends.reduce(
      (all, [from, to]) => all.flatMap((head) => range(from, to).map((value) => [...head, value])),
      [[]],
    );
    const expected = box.filter((point) => !findViolation(region, point));
    expect(
      integerPoints(region, 1000).map((point) => [...point]),
      `${seed}`,
    ).toEqual(expected);
    if (expected.length > 1) expect(integerPoints(region, expected.length - 1)).toBeUndefined();
    found += expected.length;
  }
  expect(found).toBeGreaterThan(500);
});

/** minimize 1 + q + (2 + q)·y, subject to p·x + y >= 2·p and y <= 5, in the columns x and y and the parameters p and q. */
function shortage() {
  const builder = new ProgramBuilder();
  builder.addColumn();
  builder.addRow([[builder.addColumn({ cost: 2, upper: 5 }), 1]], 0, Infinity);
  const uncertain = [
    { row: OBJECTIVE, column: ALONE, parameter: 1, value: 1 },
    { row: OBJECTIVE, column: 1, parameter: 1, value: 1 },
    { row: 0, column: 0, parameter: 0, value: 1 },
    { row: 0, column: ALONE, parameter: 0, value: -2 },
  ];
  return { ...builder.build(), offset: 1, uncertain };
}

test("a parametric program is solved at one point after another", async () => {
  const solver = new ParametricSolver(new Run({ seed: 0 }));
  const [one, none] = [[1], [0]].map((plan) => fixLeadingColumns(shortage(), plan));
  const optimum = async (program, point) => (await solver.solveAt(program, point)).objective;
  expect(await optimum(one, [3, 0])).toBe(7);
  expect(await optimum(one, [4, 1])).toBe(14);
  expect(await optimum(none, [3, 0])).toBe(Infinity);
  expect((await solver.violationAt(none, [3, 0])).objective).toBe(1);
  // A row that fails only by the tolerance counts as met.
  expect(await optimum(none, [2.5 + 5e-7, 0])).toBeCloseTo(11, 6);
  expect(
    await optimum(
      weightedSum([
        [one, 0.25],
        [none, 0.75],
      ]),
      [2, 0],
    ),
  ).toBe(0.25 * 5 + 0.75 * 9);
  solver.close();
});

test("a master gains rows and columns, integer ones too, and is freed with its run", async () => {
  const run = new Run({ seed: 0 });
  const master = await GrowingSolver.open(run);
  const x = master.addColumn({ cost: 3 });
  master.addRow([[x, 1]], 1, Infinity);
  expect((await master.solve()).objective).toBe(3);
  master.addRow(
    [
      [x, 1],
      [master.addColumn({ cost: 1, upper: 2 }), 1],
    ],
    4.5,
    Infinity,
  );
  expect((await master.solve()).objective).toBe(9.5);
  master.addRow(
    [
      [x, 1],
      [master.addColumn({ integer: true }), -1],
    ],
    0,
    0,
  );
  expect((await master.solve()).objective).toBe(10.5);
  expect(run.loaded.size).toBe(1);
  run.close();
  expect(run.loaded.size).toBe(0);
});
