import { flowsGeneralized } from "@io/flows";
import { describe, expect, test } from "vitest";
import { judge, problemOf, randomNetwork, randomUnits, seeds, solveByDefinition } from "./generalized-networks";

const SETTINGS = {
  factors: [
    { method: "lp" },
    { method: "lp", exact: true },
    { method: "linear-scaling", exact: true },
    { method: "cutting-plane" },
    { method: "scaling" },
  ],
  lines: [{ method: "lp" }, { method: "cutting-plane" }, { method: "scaling" }],
  curves: [{ method: "cutting-plane" }, { method: "scaling" }],
};

/** Gives nothing if the method needs a capacity that cannot be derived. */
async function solveAndVerify(problem, label) {
  const result = await flowsGeneralized.solve(problem).catch((error) => {
    expect(error.message, label).toMatch(/needs a capacity/);
    expect(problem.edges.map(({ capacity }) => capacity)).toContain(undefined);
  });
  if (!result) return undefined;
  const { checks } = await flowsGeneralized.verify(problem, JSON.parse(JSON.stringify(result)));
  expect(
    checks.filter(({ outcome }) => outcome !== "passed"),
    label,
  ).toEqual([]);
  return result;
}

const near = (value) => 2e-6 * Math.max(1, Math.abs(value));

describe.each(Object.keys(SETTINGS))("on random networks of %s", (family) => {
  test("every method agrees with the definition and with the others, in any units", async () => {
    const statuses = new Set();
    for (const seed of seeds(24)) {
      const network = randomNetwork(seed, family);
      const expected = await solveByDefinition(network);
      const sign = network.sink === undefined ? -1 : 1;
      const [objectives, fractions] = [[], new Set()];
      for (const units of [undefined, randomUnits(seed, network, 4)]) {
        for (const settings of SETTINGS[family]) {
          const label = `seed ${seed}, ${JSON.stringify(settings)}, units ${units}`;
          const result = await solveAndVerify({ ...problemOf(network, units), ...settings }, label);
          if (!result) continue;
          statuses.add(result.status);
          // A relative gap cannot always be closed at an optimum near 0.
          const isNearZero = family === "curves" && result.status === "feasible" && Math.abs(expected.objective) < 0.01;
          expect(isNearZero ? "optimal" : result.status, label).toBe(expected.status);
          if (result.objective === null) continue;

          const objective = result.objective / (units?.[0] ?? 1);
          objectives.push(objective);
          const lead = sign * (objective - expected.objective);
          expect(lead, label).toBeGreaterThan(-near(objective));
          expect(lead, label).toBeLessThan(family === "curves" ? 1e4 * near(objective) : near(objective));
          if (settings.exact) expect([result.exact === null, result.warnings], label).toEqual([false, []]);
          if (units) continue;
          if (settings.exact) fractions.add(result.exact.objective);
          const judged = judge(network, result.flow);
          expect(judged.objective, label).toBeCloseTo(objective, 8);
          expect(judged.shortfall, label).toBeLessThan(1e-6);
        }
      }
      for (const objective of objectives) expect(Math.abs(objective - objectives[0])).toBeLessThan(near(objective));
      expect(fractions.size).toBeLessThan(2);
    }
    expect([...statuses]).toEqual(expect.arrayContaining(["optimal", "infeasible"]));
    if (family !== "curves") expect(statuses).toContain("unbounded");
  });
});
