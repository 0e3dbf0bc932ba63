import { describe, expect, test } from "vitest";
import { drccpAdjustableRisk, drccpConvex, drccpEvaluate, drccpLinear, drccpSetCovering } from "../src";

const chartsOf = async (kind, problem) => kind.view(problem, await kind.solve(problem)).charts ?? [];
const layerOf = (chart, name, mark) => chart.layers.find((layer) => layer.name === name && layer.mark === mark);
const pairs = ({ points }) => points.map(({ x, y }) => [x, y]);
const valuesOf = ({ series }) => Object.fromEntries(series.map(({ name, values }) => [name, values]));
const ball = (radius, more) => ({ type: "wasserstein", radius, ...more });

const samples = [4, 6, 9, 12].map((demand) => ({ demand }));
const block = { constraints: ["stock >= demand"], risk: 0.6 };
const model = { variables: { stock: { upper: 100 } }, minimize: "stock" };

describe("a given plan", () => {
  const problem = { decision: { stock: 10 }, chance: [block], samples, ambiguity: ball(0.75) };

  test("has its failures, its worst case and its curve", async () => {
    const [bars, beside, curve] = await chartsOf(drccpEvaluate, { ...problem, testSamples: [{ demand: 11 }] });
    expect(valuesOf(bars)).toEqual({ "On the samples": [0.25], "On the test samples": [1], "At worst": [0.625] });
    expect(bars.rules).toMatchObject([{ value: 0.6 }]);
    expect(pairs(layerOf(beside, "Weight moved here", "stems"))).toEqual([[10, 0.375]]);
    expect(pairs(layerOf(curve, "At worst", "line"))).toEqual([
      [0, 0.25],
      [0.25, 0.5],
      [0.75, 0.625],
    ]);
    expect(pairs(layerOf(curve, "Largest safe radius", "dots"))).toEqual([[0.65, 0.6]]);
  });

  test.each(["greedy", "transport-lp"])("under %s has a curve whose corners are worst cases", async (method) => {
    const many = Array.from({ length: 500 }, (_, row) => ({ demand: 6 + 5 * Math.sin(row) }));
    const [, , curve] = await chartsOf(drccpEvaluate, { ...problem, samples: many, method });
    const corners = pairs(layerOf(curve, "At worst", "line"));
    expect(corners.at(-1)[0]).toBeCloseTo(0.75, 9);
    for (const [radius, failure] of corners.filter((_, index) => index % 20 === 0)) {
      const { chance } = await drccpEvaluate.solve({ ...problem, samples: many, ambiguity: ball(radius) });
      expect(failure).toBeCloseTo(chance[0].worstCaseViolation, 6);
    }
  });

  test("that cannot fail has a flat curve, and the samples alone", async () => {
    const ambiguity = ball(2, { support: { bounds: { demand: [0, 15] } } });
    const [, beside, curve] = await chartsOf(drccpEvaluate, { ...problem, decision: { stock: 20 }, ambiguity });
    expect(beside.layers.map(({ name }) => name)).toEqual(["Samples"]);
    expect(pairs(layerOf(curve, "At worst", "line"))).toEqual([
      [0, 0],
      [2, 0],
    ]);
  });

  test("without a ball has no worst case, and the block past its risk is the one shown", async () => {
    const chance = [block, { name: "shelf", constraints: ["demand >= 5"], risk: 0.1 }];
    const [bars, beside, ...rest] = await chartsOf(drccpEvaluate, { ...problem, chance, ambiguity: undefined });
    expect(valuesOf(bars)).toEqual({ "On the samples": [0.25, 0.25], "Risk allowed": [0.6, 0.1] });
    expect(pairs(layerOf(beside, 'Fails "shelf"', "stems"))).toEqual([[4, 0.25]]);
    expect(rest).toEqual([]);
  });
});

describe("a chosen plan", () => {
  const problem = { model, chance: [{ ...block, risk: 0.25 }], samples, ambiguity: ball(0.5) };

  test.each([drccpLinear, drccpConvex])("of $name comes before its curve", async (kind) => {
    const [plan, curve] = await chartsOf(kind, problem);
    expect(plan.series[0].values[0]).toBeCloseTo(14, 4);
    expect(layerOf(curve, "At worst", "dots").points).toMatchObject([{ x: 0.5, y: expect.closeTo(0.25, 4) }]);
  });

  test("is not drawn if there is none", async () => {
    expect(await chartsOf(drccpLinear, { ...problem, ambiguity: ball(500) })).toEqual([]);
  });

  test("after cross-validation comes after the radii that gave plans, in their order", async () => {
    const tried = {
      ...problem,
      ambiguity: { type: "wasserstein" },
      crossValidation: { radii: [1, 500, 0.01], folds: 2 },
    };
    const result = await drccpLinear.solve(tried);
    const [failure, objective, plan] = drccpLinear.view(tried, result).charts;
    // The folds see at most 9 and 12, and each plan adds radius / risk to that.
    expect(pairs(layerOf(failure, "Failed when held out", "line"))).toEqual([
      [0.01, 0.25],
      [1, 0],
    ]);
    expect(pairs(layerOf(objective, "Mean over the folds", "line"))).toEqual([
      [0.01, expect.closeTo(10.54)],
      [1, expect.closeTo(14.5)],
    ]);
    expect(layerOf(objective, "Radius used", "rule").value).toBe(result.radius);
    expect([failure.x.scale, plan.labels]).toEqual(["log", ["stock"]]);
  });

  test("has its own risks in the first chart, and not among its values", async () => {
    const [bars, plan] = await chartsOf(drccpAdjustableRisk, {
      model: { variables: { ...model.variables, risk: { upper: 0.4 } }, minimize: "stock + 4*risk" },
      chance: [{ ...block, risk: "risk" }],
      samples,
    });
    expect(bars.rules[0].value).toBeCloseTo(0.25, 6);
    expect([plan.labels, plan.series[0].values]).toEqual([["stock"], [9]]);
  });
});

describe("a cover", () => {
  const problem = {
    sites: [{ id: 1 }, { id: "mill", fixedCost: 5 }],
    customers: [{ id: "elm" }],
    samples: [1, 1, 1, 0].map((bit) => ({ "elm:1": bit, "elm:mill": bit })),
    risk: 0.5,
    ambiguity: ball(0.125),
  };

  test("shows who covers whom, its curve and who fails", async () => {
    const [network, curve, customers] = await chartsOf(drccpSetCovering, problem);
    expect(network.nodes.map(({ series }) => series)).toEqual(["Open site", "Closed site", "Customer"]);
    expect(network.links).toMatchObject([{ from: 0, to: 2, weight: 0.75 }]);
    expect(pairs(layerOf(curve, "At worst", "line"))).toEqual([
      [0, 0.25],
      [0.25, 0.5],
      [0.375, 0.625],
    ]);
    expect([customers.labels, valuesOf(customers)]).toEqual([["elm"], { "On the samples": [0.25] }]);
  });

  test("that is impossible shows how every site together falls short", async () => {
    const [curve] = await chartsOf(drccpSetCovering, { ...problem, ambiguity: ball(1) });
    expect(pairs(layerOf(curve, "At worst", "dots"))).toEqual([[1, 0.75]]);
    expect(pairs(layerOf(curve, "Largest safe radius", "dots"))).toEqual([[0.5, 0.5]]);
  });

  test("among many sites gives bars", async () => {
    const sites = [...problem.sites, ...Array.from({ length: 50 }, (_, site) => ({ id: `spare${site}` }))];
    expect((await chartsOf(drccpSetCovering, { ...problem, sites }))[0]).toMatchObject({ type: "bars", labels: ["1"] });
  });
});
