import * as inverse from "@io/inverse";
import { describe, expect, test } from "vitest";

async function chartsOf(kind, problem) {
  const result = await kind.solve(problem);
  const { charts } = kind.view(problem, result);
  expect(charts.length).toBeLessThanOrEqual(3);
  JSON.stringify(charts, (_, value) => {
    if (typeof value === "number") expect(Number.isFinite(value)).toBe(true);
    return value;
  });
  return charts;
}

const near = (values) => values.map((value) => expect.closeTo(value, 6));
const barsOf = ({ labels, series }, at = 0) =>
  Object.fromEntries(labels.map((label, row) => [label, series[at].values[row]]));
const pointsOf = ({ layers }, name, mark = "dots") =>
  layers.find((layer) => layer.name.startsWith(name) && layer.mark === mark).points.map(({ x, y }) => [x, y]);
const linksOf = ({ nodes, links }) =>
  links.map(({ from, to, series, label }) => [nodes[from].label + nodes[to].label, series, label]);

const either = (type = "continuous") => ({
  variables: { a: { type, upper: 1 }, b: { type, upper: 1 } },
  minimize: "2*a + 5*b",
  constraints: { one: "a + b == 1" },
});

describe("changed costs", () => {
  test("are shown before and after, and in percent", async () => {
    const [shifts, shares] = await chartsOf(inverse.inverseCost, { model: either(), observed: { b: 1 }, norm: "linf" });
    expect(shifts.rows).toEqual([
      { label: "a", from: 2, to: expect.closeTo(3.5, 6) },
      { label: "b", from: 5, to: expect.closeTo(3.5, 6) },
    ]);
    expect(shares.series[0].values).toEqual(near([0.75, -0.3]));
  });

  test("have no percent from 0", async () => {
    const model = { ...either(), minimize: "5*b" };
    expect(await chartsOf(inverse.inverseCost, { model, observed: { b: 1 }, norm: "linf" })).toHaveLength(1);
  });

  test("give way to the costs themselves if there are none", async () => {
    const [costs] = await chartsOf(inverse.inverseCost, { model: either(), observed: { a: 1 } });
    expect(barsOf(costs)).toEqual({ a: 2, b: 5 });
  });

  test("are not drawn if no costs fit", async () => {
    const allowedCosts = { frozen: ["a", "b"] };
    expect(await chartsOf(inverse.inverseCost, { model: either(), observed: { b: 1 }, allowedCosts })).toEqual([]);
  });

  test("span the plans' own under an individual fit", async () => {
    const [chart] = await chartsOf(inverse.inverseCost, {
      model: either(),
      observations: [
        { a: 1, b: 0 },
        { a: 0, b: 1 },
      ],
      fit: "individual",
      referenceWeight: 5,
      allowedCosts: { frozen: ["a"] },
    });
    expect(barsOf(chart)).toEqual({ b: 5 });
    expect(chart.ranges.spans).toEqual([near([2, 5])]);
  });

  test("stand beside a target that is missed", async () => {
    const problem = { model: either(), target: 4, allowedCosts: { bounds: { a: [1, 3], b: [5, 5] } } };
    const [shifts, miss, plan] = await chartsOf(inverse.inverseOptimalValue, problem);
    expect(shifts.rows).toEqual([{ label: "a", from: 2, to: 3 }]);
    expect([miss.series[0].values, miss.rules[0].value]).toEqual([[3], 4]);
    expect(barsOf(plan)).toEqual({ a: 1 });
    expect(await chartsOf(inverse.inverseOptimalValue, { ...problem, target: 2.5 })).toHaveLength(2);
  });
});

describe("a counterfactual", () => {
  const problem = (row) => ({
    model: either("integer"),
    favored: ["b == 1"],
    strength: "strong",
    mutable: [{ variable: "b", upper: 5, ...row }],
  });

  test.each([
    ["fare", "fare"],
    [undefined, "b in the objective"],
  ])("with the name %s shows the change and both solutions", async (name, label) => {
    const [shifts, solutions] = await chartsOf(inverse.inverseCounterfactual, problem({ lower: 0, name }));
    expect(shifts.rows).toEqual([{ label, from: 5, to: 1 }]);
    expect([barsOf(solutions, 0), barsOf(solutions, 1)]).toEqual([
      { a: 1, b: 0 },
      { a: 0, b: 1 },
    ]);
  });

  test("that does not exist shows today's solution", async () => {
    const charts = await chartsOf(inverse.inverseCounterfactual, problem({ lower: 4 }));
    expect(charts.map((chart) => barsOf(chart))).toEqual([{ a: 1, b: 0 }]);
  });
});

describe("a graph", () => {
  const triangle = (limit = {}) => [
    { from: "p", to: "q", cost: 1 },
    { from: "q", to: "r", cost: 4, minChange: 0 },
    { from: "p", to: "r", cost: 3, ...limit },
  ];

  test("marks the chosen and the changed edges", async () => {
    const [graph, shifts] = await chartsOf(inverse.inverseSpanningTree, { edges: triangle(), chosen: [1, 2] });
    expect(linksOf(graph)).toEqual([
      ["pq", "Chosen edge", "1: 1"],
      ["qr", "Chosen edge", "2: 4"],
      ["pr", "Other edge, with a new cost", "3: 3 → 4"],
    ]);
    expect(shifts.rows).toEqual([{ label: "3", from: 3, to: 4 }]);
  });

  test("marks the rival that no change stops", async () => {
    const problem = { edges: triangle({ maxChange: 0 }), chosen: [1, 2] };
    const asFamily = { ...problem, family: { type: "spanning-tree" } };
    for (const [graph] of [
      await chartsOf(inverse.inverseSpanningTree, problem),
      await chartsOf(inverse.inverseCombinatorial, asFamily),
    ])
      expect(linksOf(graph)[2]).toEqual(["pr", "Edge of a rival that stays better", "3"]);
  });

  test("with several cost columns shows what is added, and a path's ends", async () => {
    const [graph, shifts] = await chartsOf(inverse.inverseCombinatorial, {
      family: { type: "path", source: "p", sink: "r", directed: true },
      edges: triangle().map((edge) => ({ ...edge, night: 2 * edge.cost, minChange: 0 })),
      costColumns: ["cost", "night"],
      chosen: [1, 2],
      norm: "l1",
    });
    expect([graph.directed, graph.links[2].label]).toEqual([true, "3: +4"]);
    expect(graph.nodes.filter(({ shape }) => shape).map(({ label }) => label)).toEqual(["p", "r"]);
    expect(shifts.rows).toEqual([
      { label: "3, cost", from: 3, to: 7 },
      { label: "3, night", from: 6, to: 10 },
    ]);
  });

  test("that is large keeps the edges that matter, and is left out if they are too many", async () => {
    const chain = Array.from({ length: 400 }, (_, node) => ({ from: node, to: node + 1, cost: 1 }));
    const family = { type: "path", source: 0, sink: 2 };
    const [graph] = await chartsOf(inverse.inverseCombinatorial, { family, edges: chain, chosen: [1, 2] });
    expect(graph.links).toHaveLength(2);
    const charts = await chartsOf(inverse.inverseSpanningTree, {
      edges: chain,
      chosen: chain.map((_, row) => row + 1),
    });
    expect(charts.map(({ type }) => type)).toEqual(["bars"]);
  });
});

describe("weights", () => {
  const problem = { model: either("integer"), weightRanges: true };

  test("come with their ranges, and one decision with its features", async () => {
    const [weights, features] = await chartsOf(inverse.inverseWeights, {
      ...problem,
      observed: { b: 1 },
      prior: { a: 1 },
    });
    expect(weights.ranges.spans).toEqual([near([0.5, 1]), near([0, 0.5])]);
    expect([barsOf(features, 0), barsOf(features, 1)]).toEqual([
      { a: 0, b: 1 },
      { a: 0, b: 1 },
    ]);
  });

  test("show which decision loses, and what beats it", async () => {
    const [, losses, plane] = await chartsOf(inverse.inverseWeights, {
      ...problem,
      observations: [
        { id: "May", solution: { a: 1 } },
        { id: "June", solution: { b: 1 } },
      ],
      allowedWeights: { bounds: { a: [0.75, 1] } },
    });
    expect(barsOf(losses, 1)).toEqual({ May: expect.closeTo(0.5, 6), June: null });
    expect(pointsOf(plane, "Best", "arrows")).toEqual([
      [1, 0],
      [0, 1],
    ]);
  });
});

describe("districts", () => {
  const state = (place) => ({
    units: [1, 2, 3, 4].map((x) => ({ population: 10, ...(place && { x, y: 0 }) })),
    edges: [
      [1, 2],
      [2, 1],
      [2, 3],
      [3, 4],
    ].map(([from, to]) => ({ from, to })),
    metrics: ["imbalance"],
  });
  const districtsOf = ({ nodes }) => nodes.map(({ series }) => series).join("");

  test.each([true, false])("are drawn as enacted and at their best, with coordinates: %s", async (place) => {
    const plan = { 1: "W", 2: "E", 3: "E", 4: "E" };
    const [, enacted, best] = await chartsOf(inverse.inverseDistricting, { ...state(place), plan });
    expect([districtsOf(enacted), districtsOf(best)]).toEqual(["WEEE", "WWEE"]);
    expect(best.series).toEqual(enacted.series);
    expect([best.nodes[2].place, best.links.length]).toEqual(place ? [[3, 0], 2] : [undefined, 3]);
  });

  test("without an enacted plan compare the metrics", async () => {
    const problem = { ...state(true), metricValues: { imbalance: 0.5 }, districts: 2 };
    const [, , metrics] = await chartsOf(inverse.inverseDistricting, problem);
    expect([barsOf(metrics, 0), barsOf(metrics, 1)]).toEqual([{ imbalance: 0.5 }, { imbalance: 0 }]);
  });
});

describe("readings", () => {
  const model = { variables: { x: { upper: 4 }, y: {} }, maximize: "2*x + y", constraints: { cap: "x + y <= room" } };
  const observations = [
    { room: 6, x: 4.25, y: 2 },
    { room: 9, x: 4, y: 4.5 },
    { room: 6, x: 4, y: 2 },
  ];

  test("lead to the vertex of their own experiment", async () => {
    const [, plane, misses] = await chartsOf(inverse.inverseNoisy, { model, observations });
    expect(pointsOf(plane, "Fitted", "arrows")).toEqual([
      [4.25, 2],
      [4, 2],
      [4, 4.5],
      [4, 5],
    ]);
    expect(barsOf(misses)).toEqual({ "row 1": 0.25, "row 2": 0.5, "row 3": 0 });
  });

  test.each(["vertex", "face"])("have distances that add up to the loss of a fit to a %s", async (fit) => {
    const named = observations.map((row) => ({ ...row, experiment: `day ${row.room}` }));
    const problem = { model, observations: named, fit, norm: "linf" };
    const [, , { labels, series }] = await chartsOf(inverse.inverseNoisy, problem);
    expect(labels[1]).toBe("day 9, row 2");
    expect(series[0].values.reduce((a, b) => a + b)).toBeCloseTo(
      (await inverse.inverseNoisy.solve(problem)).objective,
      6,
    );
  });

  test("leave room for the scores of the next experiments", async () => {
    const problem = {
      model: { ...model, constraints: { cap: "x + use*y <= 6" } },
      observations: [{ use: 1, x: 4.25, y: 2 }],
      candidates: [
        { id: "same", use: 1 },
        { id: "lean", use: 0.25 },
      ],
    };
    const [, , scores] = await chartsOf(inverse.inverseNoisy, problem);
    expect(barsOf(scores)).toEqual({
      same: 0,
      lean: (await inverse.inverseNoisy.solve(problem)).candidates.lean.score,
    });
  });

  test("show their outliers against the threshold", async () => {
    const all = [...observations, { id: "__proto__", room: 6, x: 1, y: 2 }];
    const [plane, misses] = await chartsOf(inverse.inverseQuantile, { model, observations: all, threshold: 0.5 });
    expect(pointsOf(plane, "Outlier")).toEqual([[1, 2]]);
    expect([misses.labels[3], misses.series[1].values, misses.rules[0].value]).toEqual([
      "__proto__",
      [null, null, null, 3],
      0.5,
    ]);
  });

  test("become dots in their order when they are many", async () => {
    const many = Array.from({ length: 60 }, (_, row) => ({ room: 6, x: row === 41 ? 1 : 4, y: 2 }));
    const [, misses] = await chartsOf(inverse.inverseQuantile, { model, observations: many, threshold: 0.5 });
    expect(pointsOf(misses, "Outlier")).toEqual([[42, 3]]);
    expect(pointsOf(misses, "Explained")).toHaveLength(59);
  });

  test.each([inverse.inverseNoisy, inverse.inverseQuantile])(
    "are not drawn when a run ends without an answer",
    async (kind) => {
      const problem = { model, observations };
      expect(kind.view(problem, await kind.solve(problem, { signal: AbortSignal.abort() })).charts).toEqual([]);
    },
  );
});
