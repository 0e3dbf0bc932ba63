import { describe, expect, test } from "vitest";
import { twoStageAdversarial, twoStageLinear, twoStageRandomized } from "../src";

const chartsOf = async (kind, problem) => kind.view(problem, await kind.solve(problem)).charts ?? [];
const layerOf = (chart, name) => chart.layers.find((layer) => layer.name === name);
const pairs = ({ points }) => points.map(({ x, y }) => [x, y]);
const near = (rows) => rows.map((row) => row.map((value) => expect.closeTo(value, 4)));

describe("a plan with recourse", () => {
  const problem = {
    firstStage: { variables: { stock: { upper: 4 } }, minimize: "stock" },
    secondStage: { variables: { rush: {} }, minimize: "5*rush", constraints: { need: "stock + rush >= demand" } },
    samples: [{ demand: 2 }, { demand: 6 }],
  };
  const support = { bounds: { demand: [0, 10] } };

  test("on the samples has its outcomes over both stages, and no worst case", async () => {
    const [plan, outcomes, ...rest] = await chartsOf(twoStageLinear, { ...problem, testSamples: [{ demand: 5 }] });
    expect([plan.series[0].values, rest]).toEqual([[4], []]);
    expect(pairs(layerOf(outcomes, "Outcomes"))).toEqual([
      [4, 0.5],
      [14, 0.5],
    ]);
    expect(["Their mean", "Mean on the test samples"].map((name) => layerOf(outcomes, name).value)).toEqual([9, 9]);
  });

  test("in a ball shows where the weight goes", async () => {
    const ambiguity = { type: "wasserstein", radius: 2, support };
    const [, beside, outcomes] = await chartsOf(twoStageLinear, { ...problem, ambiguity });
    expect(pairs(layerOf(beside, "Weight moved here"))).toEqual(near([[10, 0.5]]));
    expect(layerOf(outcomes, "Their mean").value).toBeCloseTo(19, 6);
  });

  test("under moments needs no samples", async () => {
    const ambiguity = { type: "moment", mean: { demand: 4 }, support };
    const [, beside] = await chartsOf(twoStageLinear, { ...problem, samples: undefined, ambiguity });
    expect(pairs(layerOf(beside, "Worst case"))).toEqual(
      near([
        [0, 0.6],
        [10, 0.4],
      ]),
    );
  });

  test("is drawn alone before its worst case is known, and not at all if there is none", async () => {
    const result = await twoStageLinear.solve(problem);
    expect(twoStageLinear.view(problem, { ...result, worstCase: null }).charts).toMatchObject([{ labels: ["stock"] }]);
    expect(await chartsOf(twoStageLinear, { ...problem, decision: { stock: 9 } })).toEqual([]);
  });
});

describe("an opponent", () => {
  const variables = { left: { type: "binary" }, right: { type: "binary" } };
  const secondStage = { variables, maximize: "a*left + b*right", constraints: { one: "left + right == 1" } };
  const samples = [
    { a: 1, b: 0 },
    { a: 2, b: 0 },
    { a: 0, b: 5 },
    { a: 0, b: 7 },
  ];

  test("has its tail apart from its other outcomes", async () => {
    const measure = { type: "cvar", risk: 0.5 };
    const [outcomes, choices] = await chartsOf(twoStageAdversarial, { secondStage, samples, measure });
    expect(pairs(layerOf(outcomes, "Other outcomes"))).toEqual(
      near([
        [1, 0.25],
        [2, 0.25],
      ]),
    );
    expect(pairs(layerOf(outcomes, "The worst outcomes"))).toEqual(
      near([
        [5, 0.25],
        [7, 0.25],
      ]),
    );
    expect(layerOf(outcomes, "Mean of the worst").value).toBeCloseTo(6, 6);
    expect([choices.labels, choices.series[0].values]).toEqual([
      ["right", "left"],
      [1, 0],
    ]);
  });

  test("under several demands is shown at the one nearest to its risk", async () => {
    const [plan, outcomes] = await chartsOf(twoStageAdversarial, {
      firstStage: { variables: { guards: { type: "integer", upper: 5 } }, minimize: "guards" },
      secondStage: { ...secondStage, maximize: "a*left + (b - guards)*right" },
      chance: [
        { threshold: 1.5, risk: 0.9 },
        { threshold: 4.5, risk: 0.26 },
      ],
      samples,
    });
    expect([plan.series[0].values, layerOf(outcomes, "Threshold").value]).toEqual([[1], 4.5]);
    expect(pairs(layerOf(outcomes, "Reach the threshold"))).toEqual(near([[6, 0.25]]));
  });
});

describe("a lottery", () => {
  const problem = {
    firstStage: {
      variables: { east: { type: "binary" }, west: { type: "binary" } },
      minimize: "a*east + 3*b*west",
      constraints: { one: "east + west == 1" },
    },
    samples: [{ a: 0, b: 0.125 }],
  };

  test("has its odds, its mean beside the best single plan, and its worst case", async () => {
    const ambiguity = { type: "wasserstein", radius: 1, support: { bounds: { a: [0, 5], b: [0, 5] } } };
    const [odds, means, beside] = await chartsOf(twoStageRandomized, { ...problem, ambiguity });
    expect(odds.labels).toEqual(["1: east", "2: west"]);
    expect([...odds.series, ...means.series].map(({ values }) => values)).toEqual(
      near([
        [0.75, 0.25],
        [0.75, 0.25],
        [1, 0],
      ]),
    );
    expect(beside.title).toBe("The samples beside the worst case");
  });

  test("of one plan has no odds", async () => {
    const charts = await chartsOf(twoStageRandomized, { ...problem, compare: false });
    expect(charts).toMatchObject([{ labels: ["east"], series: [{ values: [1] }] }]);
  });
});
