import { createRandom } from "@io/core-lp/kit";
import { drawPlan, twoStageRandomized } from "@io/two-stage";
import { describe, expect, test } from "vitest";

const { solve, verify, view } = twoStageRandomized;
const METHODS = Object.keys(twoStageRandomized.methods);
const BINARY = { type: "binary" };
const BOX = { bounds: { u: [0, 10], v: [0, 10] } };

const ROUTES = {
  firstStage: { variables: { a: BINARY, b: BINARY }, minimize: "u*a + v*b", constraints: ["a + b == 1"] },
  samples: [{ u: 30, v: 32 }],
  ambiguity: { type: "wasserstein", radius: 10 },
};

/** One guard for two gates. The unguarded one loses what comes, and nature can send 6 more in all. */
const GATES = {
  firstStage: { variables: { a: BINARY, b: BINARY }, minimize: "a + b", constraints: ["a + b <= 1"] },
  secondStage: { variables: { y: {}, z: {} }, minimize: "y + z", constraints: ["y >= u - 10*a", "z >= v - 10*b"] },
  samples: [{ u: 2, v: 2 }],
  ambiguity: { type: "wasserstein", radius: 6, support: BOX },
};

const MOMENTS = { type: "moment", mean: { u: 2, v: 2 }, support: BOX };

const withFirst = (problem, keys) => ({ ...problem, firstStage: { ...problem.firstStage, ...keys } });
const withSecond = (keys) => ({ ...GATES, secondStage: { ...GATES.secondStage, ...keys } });
const withSet = (problem, keys) => ({ ...problem, ambiguity: { ...problem.ambiguity, ...keys } });

async function failures(problem, result) {
  const { checks } = await verify(problem, JSON.parse(JSON.stringify(result)));
  return checks.filter(({ outcome }) => outcome !== "passed").map(({ name }) => name);
}

async function solveAndVerify(problem) {
  const result = await solve(problem);
  expect(await failures(problem, result)).toEqual([]);
  return result;
}

function assignment(size, seed) {
  const random = createRandom(seed);
  const sides = [...Array(size).keys()];
  const cells = sides.flatMap((i) => sides.map((j) => `${i}_${j}`));
  const times = cells.map(() => random.integer(10, 20));
  const line = (cell) => `${sides.map((other) => `x${cell(other)}`).join(" + ")} == 1`;
  const byCell = (value) => Object.fromEntries(cells.map((cell, at) => [`t${cell}`, value(times[at])]));
  return {
    firstStage: {
      variables: Object.fromEntries(cells.map((cell) => [`x${cell}`, BINARY])),
      minimize: cells.map((cell) => `t${cell}*x${cell}`).join(" + "),
      constraints: sides.flatMap((i) => [line((j) => `${i}_${j}`), line((j) => `${j}_${i}`)]),
    },
    samples: [byCell((time) => time)],
    ambiguity: { type: "wasserstein", radius: 4 * size, support: { bounds: byCell((time) => [0, 1.7 * time]) } },
  };
}

describe.each(METHODS)("%s", (method) => {
  // With the odds p on the first route, the worst mean is 32 - 2p + 10·‖(p, 1 - p)‖ in the dual norm.
  test.each([
    ["l1", 36, 40],
    ["l2", 38, 40],
    ["linf", 40, 40],
  ])("without a support, under %s", async (norm, lottery, single) => {
    const result = await solveAndVerify({ ...withSet(ROUTES, { norm }), method });
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(lottery, 5);
    expect(result.deterministic.objective).toBeCloseTo(single, 5);
    expect(result.gain).toBeCloseTo(single - lottery, 5);
  });

  test("an assignment's relaxation is tight, and its lottery is short", async () => {
    const result = await solveAndVerify({ ...assignment(6, 1), method });
    expect(result).toMatchObject({ status: "optimal", relaxationValue: result.objective });
    expect(result.gain).toBeGreaterThan(1);
    expect(result.strategy.length).toBeLessThanOrEqual(37);
    const odds = result.strategy.map(({ probability }) => probability);
    expect(odds).toEqual(odds.toSorted((left, right) => right - left));
  });

  test("an objective of exactly 0 is optimal", async () => {
    const result = await solveAndVerify({ ...withFirst(ROUTES, { minimize: "u*a + v*b - 36" }), method });
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(0, 9);
  });

  test("rows that no plan meets are infeasible", async () => {
    const result = await solveAndVerify({ ...withFirst(ROUTES, { constraints: ["2*a + 2*b == 1"] }), method });
    expect(result).toMatchObject({ status: "infeasible", strategy: null });
  });
});

test("a maximized gain is positive too", async () => {
  const result = await solveAndVerify(withFirst(ROUTES, { minimize: undefined, maximize: "u*a + v*b" }));
  expect(result).toMatchObject({ objective: 26, gain: 4, deterministic: { objective: 22, solution: { b: 1 } } });
});

test("a known distribution gains nothing", async () => {
  const problem = { ...ROUTES, ambiguity: undefined };
  const result = await solveAndVerify(problem);
  expect(result).toMatchObject({ objective: 30, gain: 0, strategy: [{ probability: 1, solution: { a: 1 } }] });
  expect(view(problem, result).headline).toContain("gains nothing");
});

test("relax-decompose says when the relaxation is no mixture of plans", async () => {
  const problem = withFirst(ROUTES, { constraints: ["2*a + 2*b >= 1"] });
  const result = await solveAndVerify({ ...problem, method: "relax-decompose" });
  expect(result).toMatchObject({ status: "feasible", bound: 18, stats: { stopReason: "finished" } });
  expect(result.warnings.join()).toContain("no mixture");
});

describe.each(METHODS.slice(0, 2))("%s with recourse", (method) => {
  test("a lottery is not judged by its mean, which would guard both gates halfway", async () => {
    const result = await solveAndVerify({ ...GATES, method });
    expect(result).toMatchObject({ objective: 6, gain: 3, expectedSolution: { a: 0.5, b: 0.5 } });
    expect(result.relaxationValue).toBeLessThan(6);
  });

  test("a plan without recourse at a point of no weight is never drawn", async () => {
    const problem = { ...withSecond({ variables: { y: { upper: 9.9 }, z: {} } }), method };
    const result = await solveAndVerify(withSet(problem, { radius: 0.001 }));
    expect(result.strategy).toEqual([{ probability: 1, solution: { a: 1 } }]);
  });

  test("it is infeasible if every plan lacks recourse somewhere", async () => {
    const problem = { ...withSecond({ variables: { y: { upper: 9 }, z: { upper: 9 } } }), method };
    const result = await solveAndVerify(problem);
    expect(result.status).toBe("infeasible");
    expect(await failures(problem, { ...result, certificate: null })).toEqual(["infeasibility"]);
  });

  test("it is unbounded if the recourse is", async () => {
    const result = await solveAndVerify({ ...withSecond({ minimize: "y - z" }), method });
    expect(result.status).toBe("unbounded");
    expect(await failures(GATES, result)).toEqual(["unboundedness"]);
  });

  test("nature shuns a scenario in which the recourse is unbounded", async () => {
    const problem = withSet(withSecond({ minimize: "(u - 3)*y + z" }), {
      support: { scenarios: [{ u: 4, v: 2 }] },
    });
    expect(await solveAndVerify({ ...problem, method })).toMatchObject({ status: "optimal", objective: 3 });
    expect((await solveAndVerify({ ...withSet(problem, { radius: 1 }), method })).status).toBe("unbounded");
  });
});

test("test samples count each pair of a plan and a row", async () => {
  const { outOfSample } = await solveAndVerify({
    ...ROUTES,
    testSamples: [
      { u: 10, v: 20 },
      { u: 30, v: 60 },
    ],
  });
  expect(outOfSample).toEqual({ violation: 0, mean: 30, quantiles: { "0.05": 10, "0.5": 20, "0.95": 60 } });
});

test("any string can be a name", async () => {
  const firstStage = JSON.parse(JSON.stringify(ROUTES.firstStage).replace(/\ba\b/g, "__proto__"));
  const { strategy } = await solveAndVerify({ ...ROUTES, firstStage });
  expect(strategy.flatMap(({ solution }) => Object.keys(solution)).sort()).toEqual(["__proto__", "b"]);
});

describe("the comparison", () => {
  test("can be left out", async () => {
    const result = await solveAndVerify({ ...ROUTES, compare: false });
    expect(result).toMatchObject({
      objective: 36,
      deterministic: null,
      gain: null,
      relaxationValue: null,
      warnings: [],
    });
  });

  test("comes after the lottery, so that a stop costs only the comparison", async () => {
    const signal = { aborted: false };
    const onProgress = ({ gap }) => Object.assign(signal, { aborted: signal.aborted || gap === 0 });
    const result = await solve(GATES, { signal, onProgress });
    expect(result).toMatchObject({ status: "optimal", objective: 6, stats: { stopReason: "cancelled" } });
    expect(result.deterministic.status).toBe("feasible");
    expect(result.warnings.join()).toContain("not proven best");
    expect(await failures(GATES, result)).toEqual([]);
  });
});

test.each([
  ["one stage", assignment(4, 2)],
  ["two stages", GATES],
])("with %s, every result on the way can be verified", async (_, problem) => {
  const results = [];
  await solve(problem, { onProgress: ({ result }) => results.push(result) });
  expect(results.map((result) => result().status)).toEqual(expect.arrayContaining(["unknown", "feasible", "optimal"]));
  for (const result of results) expect(await failures(problem, result())).toEqual([]);
  expect((await solve({ ...problem, timeLimit: 1e-9 })).status).toBe("unknown");
});

test.each([
  [/integer/, withSecond({ variables: { y: { type: "integer" }, z: {} } })],
  [/support.*"v"/, withSet(GATES, { support: { bounds: { u: [0, 10] } } })],
  [/support.*"u"/, { ...ROUTES, ambiguity: { type: "moment" } }],
  [/support.*row 1/, withSet(ROUTES, { support: BOX })],
  [/support.*scenarios/, withSecond({ minimize: "u*y + z" })],
  [/ambiguity\.norm/, withSet(GATES, { norm: "l2" })],
  [/"v" stands in the constraint/, withFirst(ROUTES, { constraints: ["a + b >= v"] })],
  [/bounded.*"b".*upper/, withFirst(ROUTES, { variables: { a: BINARY, b: {} }, constraints: ["a + b >= 1"] })],
  [/bounded/, withFirst(ROUTES, { variables: { a: { lower: null }, b: { lower: null } } })],
  [/ambiguity\.mean/, { ...GATES, ambiguity: { ...MOMENTS, mean: { u: 12 } } }],
  [/"variance" is not supported/, { ...GATES, ambiguity: { ...MOMENTS, variance: { u: 1 } } }],
  [/nearest is "norm"/, withSet(GATES, { nrom: "l1" })],
  [/expectations\[0\]/, { ...GATES, ambiguity: { ...MOMENTS, expectations: ["(u - 2)^2 <= 4"] } }],
  [/"order" is not supported/, withSet(GATES, { order: 2 })],
  [/secondStage/, { ...GATES, method: "relax-decompose" }],
  [/secondStage/, withSecond({ minimize: undefined, maximize: "y + z" })],
])("refuses %s", async (words, problem) => {
  await expect(solve(problem)).rejects.toThrow(words);
});

test("rows may bound a first stage", async () => {
  const result = await solveAndVerify(withFirst(ROUTES, { variables: { a: {}, b: {} } }));
  expect(result).toMatchObject({ objective: 36, gain: 0, strategy: [{ solution: { a: 0.5, b: 0.5 } }] });
});

describe.each([
  ["one stage", ROUTES],
  ["two stages", GATES],
])("with %s, verify rejects", (_, problem) => {
  const odds = (result, ...shares) => result.strategy.map((lot, at) => ({ ...lot, probability: shares[at] }));
  const atoms = (result, change) => result.worstCase.map((atom) => ({ ...atom, ...change }));
  const shifted = ({ objective, gain, certificate }, by) => ({
    objective: objective + by,
    bound: objective + by,
    gain: gain - by,
    relaxationValue: null,
    certificate,
  });
  const repriced = (result, by) => {
    const { multipliers } = result.certificate;
    const levels = multipliers.levels.map((level) => level + by);
    return { ...shifted(result, by), certificate: { ...result.certificate, multipliers: { ...multipliers, levels } } };
  };
  test.each([
    ["a better objective", "objective", (result) => shifted(result, -0.01)],
    ["a better objective with multipliers to match", "objective", (result) => repriced(result, -0.01)],
    ["a bound that a plan beats", "bound", (result) => repriced(result, 0.01)],
    ["odds that do not add up", "strategy", (result) => ({ strategy: odds(result, 0.5, 0.6) })],
    ["other odds", "objective", (result) => ({ strategy: odds(result, 0.7, 0.3) })],
    ["a plan that breaks a row", "strategy", () => ({ strategy: [{ probability: 1, solution: { a: 1, b: 1 } }] })],
    ["another mean", "expected solution", () => ({ expectedSolution: { a: 1 } })],
    [
      "a worst case outside the ball",
      "worst case",
      (result) => ({ worstCase: atoms(result, { point: { u: 10, v: 10 } }) }),
    ],
    ["a harmless worst case", "bound", (result) => ({ worstCase: atoms(result, { point: problem.samples[0] }) })],
    ["another gain", "single plan", ({ gain }) => ({ gain: gain + 1 })],
    [
      "a worse single plan",
      "single plan",
      ({ gain, deterministic }) => ({
        gain: gain + 1,
        deterministic: { ...deterministic, objective: deterministic.objective + 1 },
      }),
    ],
    ["a higher relaxation", "relaxation", ({ relaxationValue }) => ({ relaxationValue: relaxationValue + 0.01 })],
    ["a lower relaxation", "relaxation", ({ relaxationValue }) => ({ relaxationValue: relaxationValue - 0.01 })],
    [
      "a false infeasibility",
      "infeasibility",
      () => ({ status: "infeasible", objective: null, bound: null, gap: null }),
    ],
  ])("%s", async (_, check, change) => {
    const result = await solve(problem);
    expect(await failures(problem, { ...result, ...change(result) })).toContain(check);
  });
});

test("drawPlan follows the odds and the seed", () => {
  const strategy = [0.7, 0.3, 0].map((probability, plan) => ({ probability, solution: { plan } }));
  const draws = Array.from({ length: 2000 }, (_, seed) => drawPlan(strategy, seed).plan);
  expect(draws.filter((plan) => plan === 1).length / draws.length).toBeCloseTo(0.3, 1);
  expect(draws).not.toContain(2);
  expect(draws.slice(0, 20)).toEqual(draws.slice(0, 20).map((_, seed) => drawPlan(strategy, seed).plan));
  expect(() => drawPlan(null, 1)).toThrow(/no plan/);
  expect(() => drawPlan(strategy.slice(1), 1)).toThrow(/add up/);
});
