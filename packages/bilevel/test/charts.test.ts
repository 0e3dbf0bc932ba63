import { bilevelLinear, bilevelRobust } from "@io/bilevel";
import { expect, test } from "vitest";

const chartsOf = async (kind, problem) => kind.view(problem, await kind.solve(problem)).charts ?? [];
const rowsOf = ({ labels, series }) => labels.map((label, row) => [label, series[0].values[row]]);

const follower = { variables: { y: {}, idle: {} }, minimize: "y + idle", constraints: ["y >= 2*x"] };

test("each level has its own bars", async () => {
  const leader = { variables: { x: { upper: 3 } }, maximize: "y" };
  expect((await chartsOf(bilevelLinear, { leader, follower })).map(rowsOf)).toEqual([
    [["x", 3]],
    [
      ["y", 6],
      ["idle", 0],
    ],
  ]);
});

test("an unbounded problem shows its direction, and an infeasible one nothing", async () => {
  const leader = { variables: { x: {} }, maximize: "y" };
  const [[[, x]], [[, y]]] = (await chartsOf(bilevelLinear, { leader, follower })).map(rowsOf);
  expect(y / x).toBeCloseTo(2);
  expect(await chartsOf(bilevelLinear, { leader: { ...leader, constraints: ["idle >= 1"] }, follower })).toEqual([]);
});

const SHOP = {
  leader: { variables: { shop: { type: "binary" } }, maximize: "2*sold - 5*shop" },
  follower: { variables: { sold: {} }, maximize: "sold", constraints: ["sold <= demand", "sold <= 100*shop"] },
  samples: [{ demand: 10 }, { demand: 20 }, { demand: 20 }, { demand: 30 }],
};

const stemsOf = ({ layers }) => layers[0].points.map(({ x, y }) => [x, y]);

test("the objective's distribution is over the samples, or under the worst case", async () => {
  const [plan, trusted] = await chartsOf(bilevelRobust, SHOP);
  expect(rowsOf(plan)).toEqual([["shop", 1]]);
  expect(stemsOf(trusted)).toEqual([
    [15, 0.25],
    [35, 0.5],
    [55, 0.25],
  ]);
  expect(trusted.layers[1].value).toBe(35);

  const ambiguity = { type: "wasserstein", radius: 50, support: { scenarios: [{ demand: 5 }] } };
  const [, feared, places] = await chartsOf(bilevelRobust, { ...SHOP, ambiguity });
  expect(stemsOf(feared)).toEqual([[5, 1]]);
  expect(places.layers.at(-1).points).toEqual([{ x: 5, y: 1 }]);
});

test.each([true, false])("a continuous support shows the guarantee beside the bound (samples: %s)", async (has) => {
  const moments = { mean: { demand: 20 }, covariance: { demand: { demand: 25 } } };
  const ambiguity = { type: "moment", ...moments, support: { bounds: { demand: [0, 40] } } };
  const problem = { ...SHOP, samples: has ? SHOP.samples : undefined, ambiguity, testSamples: [{ demand: 12 }] };
  const result = await bilevelRobust.solve(problem);
  const { charts } = bilevelRobust.view(problem, result);
  expect(charts[1].series[0].values).toEqual([result.objective, result.bound, 19]);
  expect(charts).toHaveLength(has ? 3 : 2);
});
