import { bilevelLinear } from "@io/bilevel";
import { describe, expect, test } from "vitest";

const { solve, verify, view } = bilevelLinear;
const INTEGER = { type: "integer" };
const BINARY = { type: "binary" };

/** Moore and Bard (1990). */
const mooreBard = (type) => ({
  leader: { variables: { x: type }, minimize: "-x - 10*y" },
  follower: {
    variables: { y: type },
    minimize: "y",
    constraints: ["-25*x + 20*y <= 30", "x + 2*y <= 10", "2*x - y <= 15", "2*x + 10*y >= 15"],
  },
});

/** The follower splits x between two places, and does not care how. */
const SPLIT = {
  leader: { variables: { x: { ...INTEGER, upper: 4 } }, maximize: "3*near + far" },
  follower: { variables: { near: {}, far: {} }, maximize: "near + far + 2*x + 1", constraints: ["near + far <= x"] },
};

const withLeader = (problem, keys) => ({ ...problem, leader: { ...problem.leader, ...keys } });
const withFollower = (problem, keys) => ({ ...problem, follower: { ...problem.follower, ...keys } });
const pessimistic = (problem) => ({ ...problem, attitude: "pessimistic" });

async function outcomes(problem, result, wanted) {
  const { checks } = await verify(problem, JSON.parse(JSON.stringify(result)));
  return checks.filter(({ outcome }) => outcome === wanted).map(({ name }) => name);
}

async function solveAndVerify(problem) {
  const result = await solve(problem);
  expect(await outcomes(problem, result, "failed")).toEqual([]);
  return result;
}

describe("known answers", () => {
  test("an integer follower can be better for the leader than its relaxation", async () => {
    expect(await solveAndVerify(mooreBard({}))).toMatchObject({ method: "branch-and-bound", objective: -18 });
    expect(await solveAndVerify(mooreBard(INTEGER))).toMatchObject({
      method: "value-function",
      objective: -22,
      solution: { x: 2, y: 2 },
    });
  });

  test("the attitude picks among ties", async () => {
    expect(await solveAndVerify(SPLIT)).toMatchObject({
      objective: 12,
      followerObjective: 13,
      followerVariables: ["near", "far"],
    });
    expect(await solveAndVerify(pessimistic(SPLIT))).toMatchObject({
      objective: 4,
      solution: { x: 4, near: 0, far: 4 },
    });
  });

  test("a coupling row binds one response for an optimist, all for a pessimist, and never the follower", async () => {
    const coupled = withLeader(SPLIT, { constraints: ["near <= 2"] });
    expect((await solveAndVerify(coupled)).objective).toBe(8);
    expect((await solveAndVerify(pessimistic(coupled))).objective).toBe(2);
    expect((await solveAndVerify(withFollower(coupled, { maximize: "2*near + far" }))).objective).toBe(6);
  });

  test("a pessimist's continuous variable that is not linking covers the furthest response", async () => {
    const variables = { ...SPLIT.leader.variables, room: {} };
    const problem = withLeader(SPLIT, {
      variables,
      maximize: "3*near + far - 0.5*room",
      constraints: ["near <= room"],
    });
    expect(await solveAndVerify(pessimistic(problem))).toMatchObject({ objective: 2, solution: { x: 4, room: 4 } });
  });

  test("a multiplier beyond bigM costs only big-m its answer", async () => {
    const problem = {
      leader: { variables: { x: { upper: 2 } }, maximize: "x + y" },
      follower: { variables: { y: {} }, minimize: "y", constraints: ["x - 0.0000001*y <= 1"] },
    };
    expect((await solveAndVerify(problem)).objective).toBeCloseTo(1e7 + 2, 2);
    const guessed = await solveAndVerify({ ...problem, method: "big-m" });
    expect(guessed).toMatchObject({
      status: "feasible",
      objective: 1,
      bound: null,
      warnings: [expect.stringContaining("guesses")],
    });
  });

  test("a model with its auxiliary part is the same problem", async () => {
    const { leader, follower } = mooreBard(INTEGER);
    const constraints = Object.fromEntries(follower.constraints.map((row, at) => [`row${at}`, row]));
    const model = { ...leader, variables: { ...follower.variables, ...leader.variables }, constraints };
    const aux = { sense: "maximize", variables: ["y"], costs: [-1], constraints: Object.keys(constraints) };
    expect(await solveAndVerify({ model, aux })).toMatchObject({ objective: -22, followerObjective: -2 });
  });

  test("the summary parts the two levels", async () => {
    const { headline, tables } = view(SPLIT, await solve(SPLIT));
    expect(headline).toMatch(/gives 12.*in the leader's favor/);
    expect(tables.slice(1).map(({ rows }) => rows)).toEqual([[["x", 4]], [["near", 4]]]);
  });
});

describe("no optimum", () => {
  test.each([
    ["cannot all hold", withFollower(SPLIT, { constraints: ["near + far <= x", "near >= 5"] })],
    ["break a coupling row", withLeader(SPLIT, { constraints: ["near + far <= x - 1"] })],
    ["improves without end", withFollower(SPLIT, { constraints: ["near <= x"] })],
    [
      "a pessimist",
      pessimistic(
        withFollower(withLeader(SPLIT, { maximize: "-far" }), { maximize: "near", constraints: ["near <= x"] }),
      ),
    ],
  ])("infeasible, with the reason: %s", async (reason, problem) => {
    const result = await solve(problem);
    expect(result).toMatchObject({ status: "infeasible", warnings: [expect.stringContaining(reason)] });
    expect(await outcomes(problem, result, "passed")).toContain("infeasibility");
  });

  test.each(["optimistic", "pessimistic"])("unbounded only along true responses, when %s", async (attitude) => {
    const problem = { ...withLeader(SPLIT, { variables: { x: {} } }), attitude };
    const result = await solveAndVerify(problem);
    expect(result.status).toBe("unbounded");
    const idle = withFollower(problem, { maximize: "-near - far" });
    expect(await solveAndVerify(idle)).toMatchObject({ status: "optimal", objective: 0 });
    expect(await outcomes(idle, result, "failed")).not.toEqual([]);
  });
});

describe("verify", () => {
  const problem = mooreBard(INTEGER);
  test.each([
    ["objective", { objective: -23, bound: -23 }],
    ["follower", { followerObjective: 3 }],
    ["feasibility", { solution: { x: 2.5, y: 2 } }],
    ["response", { solution: { x: 2, y: 4 }, objective: -42, bound: -42, followerObjective: 4 }],
    ["optimality", { solution: { x: 8, y: 1 }, objective: -18, bound: -18, followerObjective: 1 }],
    ["infeasibility", { status: "infeasible", solution: null, objective: null, bound: null, gap: null }],
  ])("fails the check %s of an altered result", async (name, change) => {
    expect(await outcomes(problem, { ...(await solve(problem)), ...change }, "failed")).toContain(name);
  });

  test("rejects the other attitude's response", async () => {
    expect(await outcomes(pessimistic(SPLIT), await solve(SPLIT), "failed")).toContain("attitude");
    expect(await outcomes(SPLIT, await solve(pessimistic(SPLIT)), "failed")).toContain("attitude");
  });

  test("says that it has not confirmed the bound of continuous linking variables", async () => {
    expect(await outcomes(mooreBard({}), await solve(mooreBard({})), "unchecked")).toEqual(["optimality"]);
  });
});

describe("refusals", () => {
  const wholeFollower = withFollower(SPLIT, { variables: { near: INTEGER, far: {} } });
  const aux = { sense: "minimize", variables: ["z"], costs: [1], constraints: [] };
  test.each([
    [
      /linking variable "x" is continuous.*"near" is integer/,
      withLeader(wholeFollower, { variables: { x: { upper: 4 } } }),
    ],
    [/linking variable "x" is unbounded/, withLeader(wholeFollower, { variables: { x: INTEGER } })],
    [
      /coupling row "cap".*"x" is continuous/,
      pessimistic(withLeader(SPLIT, { variables: { x: { upper: 4 } }, constraints: { cap: "near <= 2" } })),
    ],
    [/product/, withFollower(SPLIT, { maximize: "x*near" })],
    [/"near" is declared on both levels/, withLeader(SPLIT, { variables: { x: BINARY, near: {} } })],
    [/"nearby"/, withLeader(SPLIT, { maximize: "nearby" })],
    [/^aux: .*not both/, { ...SPLIT, aux }],
    [/^aux\.variables.*"z"/, { model: { variables: { y: {} }, minimize: "y" }, aux }],
    [/^follower: .*missing/, { leader: SPLIT.leader }],
    [/^method: .*"near" is integer/, { ...wholeFollower, method: "branch-and-bound" }],
    [/^method: .*"x" is continuous/, { ...mooreBard({}), method: "value-function" }],
    [/^method: .*optimistic/, pessimistic({ ...SPLIT, method: "big-m" })],
  ])("%s", async (message, problem) => {
    await expect(solve(problem)).rejects.toThrow(message);
  });
});
