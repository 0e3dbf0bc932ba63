import { createRandom } from "@io/core-lp/kit";
import { describe, expect, it } from "vitest";
import { drccpAdjustableRisk } from "../src/adjustable-risk";

const { solve, verify, check } = drccpAdjustableRisk;

const ball = (radius, more = {}) => ({ type: "wasserstein", radius, ...more });

function stock({
  variables = {},
  constraints = [],
  minimize = "stock + 20*risk",
  row = "stock >= demand",
  ...keys
} = {}) {
  return {
    model: { variables: { stock: {}, risk: { upper: 0.5 }, ...variables }, minimize, constraints },
    chance: [{ constraints: [row], risk: "risk" }],
    samples: [4, 6, 12, 30].map((demand) => ({ demand })),
    ...keys,
  };
}

const RIGHT_HAND = ["pieces", "conic", "conic-cuts"];

describe("drccp/adjustable-risk", { timeout: 60_000 }, () => {
  it("prices a level at the weight strictly above it, and allows a risk of 0", async () => {
    expect(await solve(stock())).toMatchObject({
      method: "steps",
      status: "optimal",
      objective: 16,
      solution: { stock: 6, risk: 0.5 },
      chance: [{ risk: 0.5, worstCaseViolation: 0.5, method: "steps" }],
    });
    expect((await solve(stock({ minimize: "stock + 200*risk" }))).solution).toEqual({ stock: 30, risk: 0 });
  });

  it.each(RIGHT_HAND)("%s finds a level above every sample, though nothing bounds it", async (method) => {
    // Above the samples the risk is 0.1 / (stock - 30), so the best stock is 30 + √(0.1 · 1e6).
    const result = await solve(stock({ minimize: "stock + 1000000*risk", ambiguity: ball(0.1), method }));
    expect(result.status).toBe("optimal");
    expect(result.objective / (30 + 2 * Math.sqrt(1e5))).toBeCloseTo(1, 5);
  });

  it("takes a convex price written with constraints", async () => {
    const result = await solve(
      stock({
        variables: { fine: {} },
        minimize: "stock + fine",
        constraints: ["fine >= 10*risk", "fine >= 400*risk - 39"],
        ambiguity: ball(0.1),
      }),
    );
    // The kink is at a risk of 0.1, which needs a stock of 31.
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(32, 4);
  });

  it("is unmoved by a large offset and by small units", async () => {
    const { objective } = await solve(stock({ ambiguity: ball(0.1) }));
    for (const [unit, offset] of [
      [1, 1e7],
      [1e-4, 0],
      [1e5, 0],
    ]) {
      const samples = stock().samples.map(({ demand }) => ({ demand: unit * demand + offset }));
      const minimize = `(stock - ${offset}) / ${unit} + 20*risk`;
      const result = await solve(stock({ samples, minimize, ambiguity: ball(0.1 * unit) }));
      expect([result.status, result.objective]).toEqual(["optimal", expect.closeTo(objective, 4)]);
    }
  });

  it("keeps a plan that sits on a sample safe when it is rounded, in a row of large numbers", async () => {
    const samples = [3e6, 7e6, 9e6].map((demand) => ({ demand }));
    const result = await solve(stock({ row: "demand*stock >= 1000000000", minimize: "stock + 900*risk", samples }));
    expect([result.status, result.objective]).toEqual(["optimal", expect.closeTo(1000 / 3, 6)]);
  });

  it("moves weight all the way to a scenario on a finite support", async () => {
    const ambiguity = ball(0.5, { support: { scenarios: [{ demand: 50 }] } });
    const result = await solve(stock({ minimize: "stock + 200*risk", ambiguity }));
    expect(result).toMatchObject({ status: "optimal", objective: 35, solution: { stock: 30, risk: 0.025 } });
  });

  it.each(["binary-conic", "bilinear"])("%s knows that a row without coefficients is certain", async (method) => {
    const keys = { variables: { stock: { type: "binary" } }, ambiguity: ball(1), method };
    const holds = await solve(stock({ ...keys, row: "demand*stock >= 0" }));
    expect(holds).toMatchObject({ status: "optimal", solution: { stock: 0, risk: 0 } });
    const fails = await solve(stock({ ...keys, row: "demand*stock >= 1" }));
    expect(fails).toMatchObject({ status: "optimal", solution: { stock: 1 } });
  });

  it("bounds a left-hand slack by the cost of a safe plan, or by the row itself", async () => {
    for (const keys of [{ row: "demand*stock >= 100" }, { row: "demand*stock <= 100", minimize: "20*risk - stock" }]) {
      const open = await solve(stock({ ...keys, ambiguity: ball(0.1) }));
      const boxed = await solve(stock({ ...keys, ambiguity: ball(0.1), variables: { stock: { upper: 200 } } }));
      expect([open.status, open.objective]).toEqual(["optimal", expect.closeTo(boxed.objective, 4)]);
    }
  });

  it("gives a named method the blocks that it fits, and says what ran on each", async () => {
    const problem = stock({
      variables: { backup: { type: "binary" } },
      minimize: "stock + backup + 20*risk",
      chance: [
        { constraints: ["stock >= demand"], risk: "risk" },
        { constraints: ["stock + 5 >= demand"], risk: 0.25, radius: 0 },
        { constraints: ["demand*backup >= 1"], risk: "risk" },
      ],
      ambiguity: ball(0.1),
    });
    const ran = ({ method, chance }) => [method, ...chance.map((report) => report.method)];
    const [usual, named] = [await solve(problem), await solve({ ...problem, method: "conic-cuts" })];
    expect(ran(usual)).toEqual(["binary-conic", "pieces", "steps", "binary-conic"]);
    expect(ran(named)).toEqual(["conic-cuts", "conic-cuts", "steps", "binary-conic"]);
    expect(named.objective).toBeCloseTo(usual.objective, 4);
    expect(usual.chance[1].risk).toBe(0.25);
  });

  it.each([...RIGHT_HAND, "steps", "steps-big-m"])("%s tells infeasible from unbounded", async (method) => {
    const keys = { method, ambiguity: method.startsWith("steps") ? undefined : ball(0.1) };
    const status = async (more) => (await solve(stock({ ...keys, ...more }))).status;
    const ray = { variables: { gain: {} }, minimize: "stock + risk - gain" };
    expect(await status({ constraints: ["stock <= 5"] })).toBe("infeasible");
    expect(await status(ray)).toBe("unbounded");
    expect(await status({ ...ray, constraints: ["stock + 100*risk <= 29"] })).toBe("infeasible");
  });

  it("tells them apart with a left-hand row", async () => {
    const keys = { row: "demand*stock >= 100", ambiguity: ball(0.1) };
    const status = async (more) => (await solve(stock({ ...keys, ...more }))).status;
    const ray = { variables: { gain: {}, stock: { upper: 12 } }, minimize: "stock + risk - gain" };
    expect(await status({ minimize: "risk - stock" })).toBe("unbounded");
    expect(await status(ray)).toBe("infeasible");
    expect(await status({ ...ray, variables: { gain: {}, stock: { upper: 20 } } })).toBe("unbounded");
  });

  it("cannot reach a risk of 0 at a positive radius", async () => {
    expect((await solve(stock({ constraints: ["risk <= 0"], ambiguity: ball(0.1) }))).status).toBe("infeasible");
  });

  it("takes a row without parameters as certain", async () => {
    const result = await solve(stock({ row: "stock >= 3", ambiguity: ball(0.1), method: "conic" }));
    expect(result).toMatchObject({ status: "optimal", solution: { stock: 3, risk: 0 } });
  });

  it("leaves a safe plan and a true bound when it is cancelled", async () => {
    const random = createRandom(1);
    const assets = ["a", "b", "c", "d", "e", "f"];
    const problem = {
      model: {
        variables: { ...Object.fromEntries(assets.map((name) => [`x${name}`, { upper: 1 }])), risk: { upper: 0.3 } },
        minimize: `${assets.map((name) => `${random.integer(1, 9)}*x${name}`).join(" + ")} + 30*risk`,
      },
      chance: [{ constraints: [`${assets.map((name) => `${name}*x${name}`).join(" + ")} >= 4`], risk: "risk" }],
      samples: Array.from({ length: 10 }, () =>
        Object.fromEntries(assets.map((name) => [name, random.uniform(0.8, 1.5)])),
      ),
      ambiguity: ball(0.05),
    };
    const signal = { aborted: false };
    const onProgress = ({ gap }) => {
      signal.aborted ||= gap !== null;
    };
    const [cut, whole] = [await solve(problem, { signal, onProgress }), await solve(problem)];
    expect([cut.status, cut.stats.stopReason, whole.status]).toEqual(["feasible", "cancelled", "optimal"]);
    expect(cut.bound).toBeLessThanOrEqual(whole.objective);
    expect((await verify(problem, cut)).ok).toBe(true);
    expect((await solve(problem, { signal })).status).toBe("unknown");
  });

  it("rejects an altered result", async () => {
    const problem = stock({ ambiguity: ball(0.1), testSamples: [{ demand: 5 }, { demand: 40 }] });
    const result = await solve(problem);
    const { solution, objective, chance } = result;
    const failing = async (changes) =>
      (await verify(problem, { ...result, ...changes })).checks.flatMap(({ name, outcome }) =>
        outcome === "failed" ? name : [],
      );
    expect(chance[0].outOfSample).toEqual({ violation: 0.5 });
    expect(await failing({})).toEqual([]);
    expect(await failing({ objective: objective - 1, bound: result.bound - 1 })).toContain("objective");
    expect(await failing({ solution: { ...solution, stock: solution.stock - 1 } })).toContain("risk");
    expect(await failing({ solution: { ...solution, risk: solution.risk - 0.01 } })).toContain("risk");
    expect(await failing({ chance: [{ ...chance[0], risk: 0.01 }] })).toEqual(["chosen risks"]);
  });

  const block = (keys) => ({ chance: [{ constraints: ["stock >= demand"], risk: "risk", ...keys }] });
  const manySamples = Array.from({ length: 4000 }, (_, demand) => ({ demand }));
  it.each([
    ["single", block({ constraints: ["stock >= demand", "stock >= 2*demand"] })],
    ["single", { row: "0 <= stock - demand <= 50" }],
    ["equation", { row: "stock == demand" }],
    ["no upper bound", { variables: { risk: {} } }],
    ["upper bound 1", { variables: { risk: { upper: 1 } } }],
    ['risk "rsik" is no variable', block({ risk: "rsik" })],
    ["risk", block({ risk: 1 })],
    ["is an integer", { variables: { risk: { type: "binary" } } }],
    ["may be negative", { variables: { risk: { lower: -1, upper: 0.5 } } }],
    ["cannot stand in a chance row", { row: "stock + risk >= demand" }],
    ["radius", { ambiguity: ball(-1) }],
    ["drccp/convex", { row: "stock >= demand^2" }],
    ["finite support", { ambiguity: ball(1, { support: { bounds: { demand: [0, 50] } } }) }],
    ["support", { row: "demand*stock >= 1", ambiguity: ball(1, { support: { scenarios: [{ demand: 1 }] } }) }],
    ['"stock" is not binary', { ambiguity: ball(1), method: "binary-milp" }],
    ['"stock" is not binary', { row: "demand*stock >= 1", method: "binary-conic" }],
    ["method: pieces fits no block", { method: "pieces" }],
    ["method: bilinear fits no block", { method: "bilinear" }],
    ["nonzeros", { samples: manySamples, ambiguity: ball(1), method: "conic" }],
    ["no bound on this block", { row: "demand*stock >= 1", minimize: "risk", ambiguity: ball(1) }],
  ])("refuses with: %s", async (words, keys) => {
    await expect(solve(stock(keys))).rejects.toThrow(words);
  });

  it("says what it understood", async () => {
    const { method, facts } = await check(stock({ ambiguity: ball(0.1) }));
    expect(method).toBe("pieces");
    expect(facts).toContainEqual({ label: "Risks", value: "1 variable" });
  });
});
