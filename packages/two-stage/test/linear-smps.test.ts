import { twoStageLinear } from "@io/two-stage";
import { describe, expect, test } from "vitest";

// A baker makes up to 100 loaves, of which a share turns out well, and buys in what the orders still lack. The columns
// and rows of the second period stand first.
const CORE = {
  form: "indexed",
  sense: "minimize",
  constant: 10,
  variables: { names: ["rush", "bake"], costs: [5, 2], lower: [0, 0], upper: [null, null], integer: [false, true] },
  constraints: {
    names: ["orders", "oven"],
    lower: [60, null],
    upper: [90, 100],
    starts: [0, 2, 3],
    indices: [0, 1, 1],
    values: [1, 0.9, 1],
  },
};
const ENTRIES = [
  { name: "RHS:orders", constraint: 0, variable: null, value: 60 },
  { name: "bake:orders", constraint: 0, variable: 1, value: 0.9 },
  { name: "rush:cost", constraint: null, variable: 0, value: 5 },
  { name: "bake:cost", constraint: null, variable: 1, value: 2 },
  { name: "RHS:cost", constraint: null, variable: null, value: -10 },
];
const SMPS = {
  core: CORE,
  firstPeriod: { variables: [1], constraints: [1] },
  entries: ENTRIES,
  scenarios: [
    { name: "calm", probability: 2, parent: null, entries: [], values: [] },
    { name: "busy", probability: 1, parent: null, entries: [0, 2, 4], values: [90, 7, -4] },
    { name: "again", probability: 1, parent: 1, entries: [], values: [] },
    { name: "burnt", probability: 0, parent: 1, entries: [1, 3], values: [0.5, 3] },
  ],
};

const ROWS = [
  { need: 60, share: 0.9, dear: 5, flour: 2, rent: 10, probability: 0.5 },
  { need: 90, share: 0.9, dear: 7, flour: 2, rent: 4, probability: 0.5 },
  { need: 90, share: 0.5, dear: 7, flour: 3, rent: 4, probability: 0 },
];
const WRITTEN = {
  firstStage: { variables: { bake: { type: "integer", upper: 100 } }, minimize: "0" },
  secondStage: {
    variables: { rush: {} },
    minimize: "dear*rush + flour*bake + rent",
    constraints: ["need <= rush + share*bake <= need + 30"],
  },
  samples: ROWS,
};
const support = { scenarios: ROWS.map(({ probability, ...point }) => point) };

async function verified(problem) {
  const result = await twoStageLinear.solve(problem);
  const { checks } = await twoStageLinear.verify(problem, JSON.parse(JSON.stringify(result)));
  expect([result.status, ...checks.filter(({ outcome }) => outcome !== "passed")]).toEqual(["optimal"]);
  return result;
}

describe("SMPS data", () => {
  test.each([
    [{ type: "empirical" }, {}],
    [{ type: "wasserstein", radius: 3, norm: "l2", order: 2 }, { support }],
    [
      { type: "wasserstein", radius: 5, expectations: ['"bake:cost" <= 2.1'] },
      { support, expectations: ["flour <= 2.1"] },
    ],
    [
      { type: "moment", mean: { "RHS:orders": 70 } },
      { support, mean: { need: 70 } },
    ],
  ])("give the answer of the written stages under %j", async (ambiguity, own) => {
    const { objective } = await twoStageLinear.solve({ ...WRITTEN, ambiguity: { ...ambiguity, ...own } });
    for (const method of ["ccg", "benders", "dual-decomposition-branching"]) {
      expect((await verified({ smps: SMPS, ambiguity, method })).objective).toBeCloseTo(objective, 3);
    }
  });

  test("may be maximized", async () => {
    const negated = (value, entry) => (ENTRIES[entry].constraint === null ? -value : value);
    const smps = {
      ...SMPS,
      core: { ...CORE, sense: "maximize", constant: -10, variables: { ...CORE.variables, costs: [-5, -2] } },
      entries: ENTRIES.map((entry, at) => ({ ...entry, value: negated(entry.value, at) })),
      scenarios: SMPS.scenarios.map((own) => ({
        ...own,
        values: own.values.map((value, at) => negated(value, own.entries[at])),
      })),
    };
    expect((await verified({ smps })).objective).toBeCloseTo(-(await verified({ smps: SMPS })).objective, 6);
  });

  test("with samples, their weights and distances replace the probabilities and the norm", async () => {
    const smps = {
      ...SMPS,
      samples: {
        weights: [1, 3],
        distances: [
          [0, 9],
          [9, 0],
          [9, 9],
          [50, 2],
        ],
      },
    };
    const worstCase = async (ambiguity) =>
      (await verified({ smps, ambiguity, decision: { bake: 100 } })).worstCase.map(
        ({ scenario, sample, probability }) => [scenario, sample, probability],
      );
    expect(await worstCase({ type: "empirical" })).toEqual([
      ["busy", 1, 0.75],
      ["calm", 0, 0.25],
    ]);
    expect(await worstCase({ type: "wasserstein", radius: 1.5 })).toEqual([
      ["burnt", 1, 0.75],
      ["calm", 0, 0.25],
    ]);
  });

  test("without random numbers are a plain model", async () => {
    const smps = { ...SMPS, entries: [], scenarios: SMPS.scenarios.slice(0, 1) };
    expect((await verified({ smps, ambiguity: { type: "wasserstein", radius: 1 } })).objective).toBeCloseTo(144, 6);
  });

  const withScenario = (change) => ({ scenarios: [{ ...SMPS.scenarios[1], ...change }] });
  test.each([
    [{ firstPeriod: { variables: [2], constraints: [] } }, /^smps.firstPeriod.variables\[0\]/],
    [{ firstPeriod: { variables: [1], constraints: [0] } }, /"orders" holds "rush"/],
    [{ entries: [{ ...ENTRIES[0], constraint: 1 }] }, /^smps.entries\[0\].constraint/],
    [{ entries: [ENTRIES[0], { ...ENTRIES[0], name: "twin" }] }, /^smps.entries\[1\]: .*same constraint/],
    [{ scenarios: [SMPS.scenarios[0], SMPS.scenarios[0]] }, /"calm" repeats/],
    [withScenario({ parent: 0 }), /^smps.scenarios\[0\].parent/],
    [withScenario({ entries: [0, 2, 9] }), /^smps.scenarios\[0\].entries/],
    [withScenario({ values: [1] }), /^smps.scenarios\[0\].values/],
    [withScenario({ probability: 0 }), /every probability is 0/],
    [{ samples: { weights: [1], distances: [[0]] } }, /^smps.samples.distances/],
    [{ samples: { weights: [1], distances: [[1], [1], [1], [1]] } }, /must be 0/],
    [{ core: { ...CORE, variables: { ...CORE.variables, costs: [1] } } }, /^smps.core.variables.costs/],
  ])("are refused with %j", async (change, message) => {
    await expect(twoStageLinear.solve({ smps: { ...SMPS, ...change } })).rejects.toThrow(message);
  });

  test.each([
    [{ smps: "farmer" }, /^smps: .*loadFiles/],
    [{ smps: SMPS, ambiguity: { type: "wasserstein", radius: 1, support } }, /^ambiguity.support/],
    [{ smps: SMPS, ambiguity: { type: "moment", mean: { orders: 70 } } }, /^ambiguity.mean: .*"RHS:orders"/],
  ])("refuse what does not go with them (%#)", async (problem, message) => {
    await expect(twoStageLinear.solve(problem)).rejects.toThrow(message);
  });
});
