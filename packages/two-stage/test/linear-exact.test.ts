import { twoStageLinear } from "@io/two-stage";
import { describe, expect, test } from "vitest";
import { optimumByDefinition, problemOf, randomInstance } from "./linear-instances";

const seeds = (from, count) => Array.from({ length: count }, (_, index) => from + index);

/** Solves and verifies, and returns how the problem came out. */
async function expectOptimum(problem, truth, label, unit = 1) {
  if (truth === "empty") {
    await expect(twoStageLinear.solve(problem), label).rejects.toThrow(/^ambiguity\..*no distribution/);
    return truth;
  }
  const result = await twoStageLinear.solve(problem);
  expect(result.status, label).toBe(typeof truth === "number" ? "optimal" : truth);
  if (typeof truth === "number") {
    expect(Math.abs(result.objective / unit - truth), label).toBeLessThan(1e-5 * Math.max(1, Math.abs(truth)));
  }
  const { checks } = await twoStageLinear.verify(problem, JSON.parse(JSON.stringify(result)));
  expect(
    checks.filter(({ outcome }) => outcome !== "passed"),
    label,
  ).toEqual([]);
  return result.status;
}

describe("against every plan and the LP over distributions", () => {
  // In 22 a sample moves to another's point, and in 220, 257, 348 and 441 a loose master ends near its cutoff.
  test.each([
    ["listed", [...seeds(0, 24), 220, 257, 348, 441], ["ccg", "ccg-basic", "extensive"], {}],
    ["listed", seeds(30, 20), ["benders", "benders-basic", "integer-benders"], { isBinary: true, isContinuous: true }],
    ["listed", seeds(50, 12), ["integer-benders"], { isBinary: true }],
    ["integer", seeds(70, 14), ["ccg", "extensive"], {}],
    ["box", seeds(100, 24), ["ccg", "ccg-basic", "benders", "benders-basic"], {}],
  ])("on a support that is %s (%#)", async (support, own, methods, shape) => {
    const outcomes = new Set();
    for (const seed of own) {
      const instance = randomInstance(seed, support, { isBinary: seed % 4 === 0, ...shape });
      const truth = await optimumByDefinition(instance);
      for (const method of methods)
        outcomes.add(await expectOptimum({ ...problemOf(instance), method }, truth, `${seed} ${method}`));
    }
    expect(outcomes).toContain("optimal");
    expect(outcomes.size).toBeGreaterThan(1);
  });

  test.each(["listed", "box"])("units and offsets change nothing, on a support that is %s", async (support) => {
    for (const seed of seeds(200, 8)) {
      const instance = randomInstance(seed, support);
      const truth = await optimumByDefinition(instance);
      for (const units of [{ scale: 1e-4, money: 1e-5 }, { scale: 1e5, money: 1e6 }, { offset: 1e5 }]) {
        await expectOptimum(problemOf(instance, units), truth, `${seed} ${JSON.stringify(units)}`, units.money);
      }
    }
  });
});

test("with a continuous plan, copies and cuts reach the same optimum", async () => {
  for (const seed of seeds(300, 16)) {
    const instance = randomInstance(seed, "box");
    if ((await optimumByDefinition(instance)) === "empty") continue;
    // On a box the lattice is exact for any plan, so listing it gives the answer another way.
    const lattice = problemOf({ ...instance, support: "integer" }, { isPlanWhole: false });
    const { status, objective } = await twoStageLinear.solve({ ...lattice, method: "extensive" });
    for (const method of ["ccg", "benders"]) {
      await expectOptimum(
        { ...problemOf(instance, { isPlanWhole: false }), method },
        objective ?? status,
        `${seed} ${method}`,
      );
    }
  }
});
