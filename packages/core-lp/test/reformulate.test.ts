import {
  addOptimalityConditions,
  constantOf,
  createRandom,
  ProgramBuilder,
  Run,
  relaxation,
  searchComplementary,
  strengthen,
} from "@io/core-lp/kit";
import { afterAll, expect, test } from "vitest";

const run = new Run({ seed: 0 });
afterAll(() => run.close());

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const optimum = async (program) => (await (await run.open(program)).solve()).objective;

/** A follower's LP, whose rows a leader shifts by whole amounts. */
function follower(random, shift) {
  const builder = new ProgramBuilder();
  const columns = times(3, () => builder.addColumn({ lower: -2, upper: 4, cost: random.uniform(-3, 3) }));
  const factors = [
    [0, 0],
    [-1, Infinity],
    [-2, 3],
  ].map(([lower, upper]) => {
    const factor = random.integer(-2, 2);
    builder.addRow(
      columns.map((column) => [column, random.integer(-3, 3)]),
      lower - factor * shift,
      upper - factor * shift,
    );
    return factor;
  });
  return { program: builder.build(), factors };
}

test.each(times(20, (seed) => seed))("complementary pairs find a leader's best move, seed %i", async (seed) => {
  const wishes = [1, -2, 0.5];
  let expected = Infinity;
  for (let shift = 0; shift <= 5; shift++) {
    const { point } = await (await run.open(follower(createRandom(seed), shift).program)).solve();
    if (point)
      expected = Math.min(
        expected,
        wishes.reduce((sum, wish, at) => sum + wish * point[at], shift / 4),
      );
  }

  const { program, factors } = follower(createRandom(seed), 0);
  const builder = new ProgramBuilder();
  const shift = builder.addColumn({ upper: 5, integer: true, cost: 1 / 4 });
  const costs = Array.from(program.costs, (cost) => constantOf(cost));
  const { columns, pairs } = addOptimalityConditions(
    builder,
    program,
    costs,
    factors.map((factor) => [[shift, factor]]),
  );
  for (const [at, column] of columns.entries()) builder.changeColumn(column, { cost: wishes[at] });
  let best = Infinity;
  const bound = await searchComplementary(run, {
    program: builder.build(),
    pairs,
    slack: 1e-9,
    cutoff: () => best,
    async inspect(_, cost, holds) {
      if (holds) best = Math.min(best, cost);
      return [];
    },
  });
  expect(best).toBeCloseTo(expected, 6);
  expect(bound).toBeCloseTo(expected, 6);
});

/** Sites with a fixed cost and a capacity. With `odd`, some flows earn, start above 0, are whole or count double. */
function sites(seed, odd) {
  const random = createRandom(seed);
  const isOdd = () => odd && random.uniform() < 0.2;
  const builder = new ProgramBuilder();
  const open = times(3, () => builder.addColumn({ upper: 1, integer: true, cost: random.integer(5, 30) }));
  const flow = () =>
    builder.addColumn({ cost: isOdd() ? -1 : random.integer(0, 9), lower: isOdd() ? 0.5 : 0, integer: isOdd() });
  const flows = open.map(() => times(4, flow));
  for (let client = 0; client < 4; client++)
    builder.addRow(
      flows.map((row) => [row[client], isOdd() ? 2 : 1]),
      random.uniform(1, 6),
      isOdd() ? 9 : Infinity,
    );
  for (const site of open) builder.addRow([...flows[site].map((column) => [column, -1]), [site, 100]], 0, Infinity);
  return builder.build();
}

test("strengthening keeps the optimum", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const program = sites(seed, true);
    expect(await optimum(strengthen(program, () => true))).toBeCloseTo(await optimum(program), 6);
  }
});

test("strengthening closes the gap that a loose capacity leaves", async () => {
  const program = sites(1, false);
  const whole = await optimum(program);
  expect(await optimum(relaxation(program))).toBeLessThan(0.9 * whole);
  expect(await optimum(relaxation(strengthen(program, () => true)))).toBeCloseTo(whole, 6);
});
