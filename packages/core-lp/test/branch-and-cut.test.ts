import {
  atLeast,
  atMost,
  branchAndCut,
  commonStep,
  createRandom,
  dot,
  integerPoints,
  ProgramBuilder,
  Run,
  relaxation,
} from "@io/core-lp/kit";
import { expect, test } from "vitest";

const SIZE = 5;

function randomProgram(random, integer) {
  const builder = new ProgramBuilder();
  const columns = Array.from({ length: SIZE }, () =>
    builder.addColumn({ cost: random.integer(-9, 9), lower: -1, upper: 3, integer }),
  );
  for (let row = 0; row < 3; row++) {
    const unit = 10 ** random.integer(-3, 3);
    builder.addRow(
      columns.map((column) => [column, unit * random.integer(-5, 5)]),
      row === 0 ? -9 * unit : -Infinity,
      unit * random.integer(0, 9),
    );
  }
  return builder.build();
}

const unsolved = async () => ({});

test("the tree finds the best whole point that meets disjunctions which it learns late", async () => {
  for (let seed = 1; seed <= 30; seed++) {
    const random = createRandom(seed);
    const program = randomProgram(random, true);
    const range = () => (random.integer(0, 1) ? atMost : atLeast)(random.integer(0, SIZE - 1), random.integer(0, 2));
    const rules = Array.from({ length: 6 }, () => [range(), range()]);
    const brokenAt = (point) =>
      rules.filter((rule) => rule.every(({ column, lower, upper }) => point[column] < lower || point[column] > upper));
    const allowed = integerPoints(program, 5 ** SIZE).filter((point) => brokenAt(point).length === 0);
    let best = Infinity;
    const run = new Run({ seed });
    const bound = await branchAndCut(run, {
      program,
      step: 1,
      cutoff: () => best - 0.5,
      async inspect({ point, isWhole }) {
        const disjunctions = isWhole ? brokenAt(point) : [];
        if (isWhole && disjunctions.length === 0) best = dot(program.costs, point);
        return { disjunctions };
      },
      splitUnsolved: unsolved,
    });
    const expected = Math.min(...allowed.map((point) => dot(program.costs, point)));
    expect([best + 0, bound + 0]).toEqual([expected + 0, expected + 0]);
    run.close();
  }
});

test("a bound from the basis is true, and often exact", async () => {
  let [tried, exact] = [0, 0];
  for (let seed = 1; seed <= 20; seed++) {
    const program = randomProgram(createRandom(seed), false);
    const run = new Run({ seed });
    const solver = await run.open(relaxation(program));
    async function inspect({ cost, boundWithin }) {
      for (const column of program.costs.keys()) {
        for (const side of [-1, 1, 3]) {
          solver.setBounds(program.lower.with(column, side), program.upper.with(column, side));
          const [{ bound }, claimed] = [await solver.solve(), boundWithin({ column, lower: side, upper: side })];
          expect(claimed).toBeLessThanOrEqual(bound + 1e-9);
          tried += Number(bound > cost + 1e-3);
          exact += Number(bound > cost + 1e-3 && claimed >= bound - 1e-3);
        }
      }
      return {};
    }
    await branchAndCut(run, { program, cutoff: () => Infinity, inspect, splitUnsolved: unsolved });
    run.close();
  }
  expect(exact).toBeGreaterThan(tried / 3);
});

test.each([
  [[6, -9, 0], 3],
  [[0.25, 1.5], 0.25],
  [[1, Math.PI], 0],
])("the common step of %j is %d", (values, step) => {
  expect(commonStep(Float64Array.from(values))).toBeCloseTo(step, 6);
});
