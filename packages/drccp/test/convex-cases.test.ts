import { createRandom } from "@io/core-lp/kit";
import { drccpConvex } from "@io/drccp";
import { describe, expect, test } from "vitest";

const METHODS = ["big-m", "cvar-binary", "cvar", "cvar-alternating", "cvar-relaxation"];
const SAMPLES = [
  { u: 1, v: 4 },
  { u: 2, v: 1 },
  { u: 3, v: 3 },
  { u: 4, v: 2 },
];
const BOX = { bounds: { u: [0, 5], v: [0, 5] } };
const BINARY = { variables: { a: { type: "binary" }, b: { type: "binary" } }, maximize: "2*a + b" };
const BUY = { variables: { y: {}, w: {} }, constraints: ["y + w >= 1"] };

const problemOf = (constraints, { block, ball, ...keys } = {}) => ({
  model: { variables: { a: { upper: 20 }, b: { upper: 20 } }, minimize: "a + b" },
  chance: [{ constraints, risk: 0.25, ...block }],
  samples: SAMPLES,
  ambiguity: { type: "wasserstein", radius: 0.1, ...ball },
  ...keys,
});
const solve = (...given) => drccpConvex.solve(problemOf(...given));

test.each([
  ["big-m", ["a >= u", "2*b >= u + 3*v"], {}],
  ["big-m", ["u*a + v*b >= 1", "-v*a + u*b >= -50"], {}],
  ["big-m", ["u^2*a >= 1", "v*b >= 1"], { ball: { radius: 0, support: BOX } }],
  ["cvar-binary", ["u*a <= 5", "v*b <= 5"], { model: BINARY }],
  ["cvar", ["u*a >= 1"], { ball: { support: BOX } }],
  ["cvar", ["u*y + v*w <= a"], { block: { recourse: BUY } }],
  ["cvar-alternating", ["u*a >= 1", "v*b >= 1"], {}],
  ["cvar-alternating", ["u*a <= 5", "v*b <= 5"], { model: BINARY, ball: { support: BOX } }],
])("the default is %s for %j", async (method, constraints, keys) => {
  expect(await drccpConvex.check(problemOf(constraints, keys))).toMatchObject({ method });
});

test.each([
  [/concave/, ["u^2 <= a"], {}],
  [/concave/, ["u*v + a >= 0"], {}],
  [/concave/, ["a*u^2 - b*v^2 >= 1"], {}],
  [/concave.*lower bound of 0/, ["a*u^2 >= 1"], { model: { variables: { a: { lower: -1 } }, minimize: "a" } }],
  [/degree/, ["a*b >= u"], {}],
  [/degree/, ["a >= u^3"], {}],
  [/support/, ["a >= u"], { ball: { support: { bounds: { u: [2, 5] } } } }],
  [/support/, ["a >= u"], { ball: { support: { scenarios: [{ u: 9 }] } } }],
  [/support/, ["a >= u"], { ball: { support: { constraints: ["u^2 + v^2 >= 1"] } } }],
  [/equation/, ["a == u"], {}],
  [/recourse/, ["u*y <= a"], { block: { recourse: { variables: { y: { type: "integer" } } } } }],
  [/recourse/, ["u*y <= a"], { block: { recourse: { ...BUY, constraints: ["y >= v"] } } }],
  [/recourse/, ["u*y <= a", "v*w <= b"], { block: { recourse: BUY } }],
  [/risk/, ["a >= u"], { block: { risk: 1 } }],
  [/radius/, ["a >= u"], { ball: { radius: -1 } }],
  [/scales/, ["a >= u"], { block: { scales: [0] } }],
  [/scales/, ["a >= u"], { block: { scales: [1, 2] } }],
  [/method/, ["u*a >= 1", "v*b >= 1"], { method: "big-m" }],
  [/method/, ["u*a >= 1"], { method: "cvar-binary" }],
  [/bound/, ["a*(u - 1.5) + b >= 1"], { model: { variables: { a: {}, b: {} }, minimize: "b" }, ball: { radius: 0 } }],
])("refuses with %s: %j", async (word, constraints, keys) => {
  await expect(solve(constraints, keys)).rejects.toThrow(word);
});

describe("scales", () => {
  test("default to one over the dual norm of constant coefficients, and else to 1", async () => {
    const { chance } = await solve(["9*a >= 3*u + 4*v", "u*b >= 1", "a + u^2 >= 0"], {
      ball: { norm: "l2" },
      method: "cvar",
    });
    expect(chance[0].scales).toEqual([0.2, 1, 1]);
  });

  test("are improved by cvar-alternating, also from ones that admit no plan", async () => {
    const objectiveUnder = async (scales, method) =>
      (await solve(["a >= u", "b >= v"], { block: { scales }, method })).objective;
    expect(await objectiveUnder([1, 1], "cvar")).toBeCloseTo(8.8, 6);
    expect(await objectiveUnder([1, 5], "cvar")).toBeCloseTo(10.4, 6);
    expect(await objectiveUnder([1, 5], "cvar-alternating")).toBeLessThan(10);
    expect(await objectiveUnder([1, 100], "cvar")).toBeNull();
    expect(await objectiveUnder([1, 100], "cvar-alternating")).toBeLessThan(30);
  });
});

describe("plans that cannot fail", () => {
  test("are found on a support, however large the radius", async () => {
    const { objective, chance } = await solve(["a >= u + v"], { ball: { radius: 100, support: BOX } });
    expect(objective).toBeCloseTo(10, 6);
    expect(chance[0]).toMatchObject({ worstCaseViolation: 0, maxRadius: null });
  });

  test("are found for a quadratic row, however wide the support", async () => {
    const ball = { radius: 1e6, support: { bounds: { u: [0.5, 1e9], v: [0.5, 1e9] } } };
    expect((await solve(["u*a + v*b + u^2 >= 5"], { ball })).objective).toBeCloseTo(9.5, 5);
  });

  test("are kept by cvar-binary, which switches their rows off", async () => {
    const { solution, chance } = await solve(["u*a <= 0", "v*b <= 5"], { model: BINARY });
    expect(solution).toEqual({ a: 0, b: 1 });
    expect(chance[0].scales).toEqual([null, expect.any(Number)]);
  });
});

test.each(METHODS)("%s keeps blocks apart, and takes a row without parameters as certain", async (method) => {
  const chance = [
    { constraints: ["u*a <= 5", "a + b <= 1"], risk: 0.25, name: "first" },
    { constraints: ["v*b <= 4"], risk: 0.25, radius: 0 },
    { constraints: ["a <= 1"], risk: 0.5 },
  ];
  const result = await solve([], { model: BINARY, chance, testSamples: [{ u: 6, v: 0 }], method });
  expect(result).toMatchObject({ status: method === "big-m" ? "optimal" : "feasible", solution: { a: 1, b: 0 } });
  expect(result.chance).toMatchObject([{ name: "first", outOfSample: { violation: 1 } }, {}, {}]);
});

test.each(["l1", "l2", "linf"])(
  "a square that is tiny beside its row changes next to nothing under %s",
  async (norm) => {
    const keys = { model: { variables: { a: {}, b: {} }, minimize: "a + b" }, ball: { norm, support: BOX } };
    const [curved, flat] = [await solve(["u*a + v*b + u^2 >= 5e7"], keys), await solve(["u*a + v*b >= 5e7"], keys)];
    expect(curved.objective / flat.objective).toBeCloseTo(1, 5);
  },
);

test("cvar-relaxation withholds a plan that is not safe", async () => {
  const result = await solve(["a >= u", "b >= v"], { method: "cvar-relaxation", block: { risk: 0.5 } });
  expect(result).toMatchObject({ status: "unknown", objective: null, solution: null });
  expect(result.relaxationValue).toBeCloseTo(7.4, 6);
  expect(result.warnings.join()).toMatch(/not safe/);
});

test.each(METHODS)("%s says that no plan is safe only if it is exact", async (method) => {
  const result = await solve(["u*a + v*b >= 30"], { model: BINARY, method });
  expect(result).toMatchObject({
    status: method === "big-m" ? "infeasible" : "unknown",
    stats: { stopReason: "finished" },
  });
});

test.each(["big-m", "cvar", "cvar-alternating", "cvar-relaxation"])("%s finds a problem unbounded", async (method) => {
  const model = { variables: { a: {} }, maximize: "a" };
  for (const norm of ["l1", "l2"]) {
    expect(await solve(["u*a + v*a >= 1"], { model, method, ball: { norm } })).toMatchObject({ status: "unbounded" });
  }
});

test("verify rejects another objective, and a plan that is not safe", async () => {
  const problem = problemOf(["u*a + v*b + u^2 >= 10"], { ball: { support: BOX } });
  const result = await drccpConvex.solve(problem);
  const isAccepted = async (changes) => (await drccpConvex.verify(problem, { ...result, ...changes })).ok;
  expect(await isAccepted({})).toBe(true);
  expect(await isAccepted({ objective: result.objective - 0.1 })).toBe(false);
  expect(await isAccepted({ solution: { a: 1, b: 0 }, objective: 1 })).toBe(false);
});

describe("a run that is stopped", () => {
  const random = createRandom(1);
  const items = Array.from({ length: 12 }, (_, item) => `x${item}`);
  const weightsOf = (sack) => items.map((item) => `${sack}_${item}`);
  const knapsacks = {
    model: {
      variables: Object.fromEntries(items.map((item) => [item, { type: "binary" }])),
      maximize: items.map((item) => `${random.uniform(1, 10)}*${item}`).join(" + "),
    },
    samples: Array.from({ length: 30 }, () =>
      Object.fromEntries(["p", "q"].flatMap(weightsOf).map((name) => [name, random.uniform(1, 10)])),
    ),
  };
  const rows = ["p", "q"].map((sack) => `${items.map((item) => `${sack}_${item}*${item}`).join(" + ")} <= 30`);

  test.each(["big-m", "cvar-binary", "cvar-alternating"])("keeps the safe plan of %s", async (method) => {
    const [problem, stop] = [problemOf(rows, { ...knapsacks, method }), new AbortController()];
    const onProgress = ({ objective }) => objective !== null && stop.abort();
    const result = await drccpConvex.solve(problem, { signal: stop.signal, onProgress });
    expect(result).toMatchObject({ status: "feasible", stats: { stopReason: "cancelled" } });
    expect((await drccpConvex.verify(problem, result)).ok).toBe(true);
  });

  test.each(METHODS)("at once leaves %s without an answer", async (method) => {
    const result = await drccpConvex.solve(problemOf(rows, { ...knapsacks, method }), { signal: AbortSignal.abort() });
    expect(result).toMatchObject({ status: "unknown", stats: { stopReason: "cancelled" } });
  });
});
