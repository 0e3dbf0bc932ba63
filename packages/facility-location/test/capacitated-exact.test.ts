import { facilityLocationCapacitated } from "@io/facility-location";
import { describe, expect, test } from "vitest";
import {
  bruteForceShares,
  drawKnown,
  expectOptimum,
  plainOptimum,
  seeds,
  solveChecked,
  UNITS,
} from "./capacitated-oracle";
import { BALLS, bruteForce, drawSupply, SETS } from "./supply-instances";

const leastOf = (plans): number => Math.min(...plans.map(({ worstCost }) => worstCost));
const draw = (seed: number, options = {}) => drawSupply(seed, { ...UNITS[seed % UNITS.length], ...options });

describe("known demand", () => {
  test.each(seeds(40))("seed %i has the optimum of the plain MILP", async (seed) => {
    const input = drawKnown(seed);
    expectOptimum(await solveChecked(input), await plainOptimum(input));
  });

  test.each(seeds(12))("seed %i has the optimum of brute force, also by benders", async (seed) => {
    const input = draw(seed, { set: "empirical", samples: 1, sites: 5 });
    const least = leastOf(await bruteForce(input));
    for (const method of ["extensive", "benders"]) expectOptimum(await solveChecked({ ...input, method }), least);
    expectOptimum(
      await solveChecked({ ...input, singleSource: true }),
      await bruteForceShares({ ...input, singleSource: true }),
    );
  });

  test("with enough lanes for a tree, one supplier each still has the optimum of the plain MILP", async () => {
    const at = (index: number, step: number) => ({ x: (index * step) % 97, y: (index * index * step) % 89 });
    const sites = Array.from({ length: 14 }, (_, site) => ({
      id: `s${site}`,
      fixedCost: 2500 + 90 * site,
      capacity: 130,
    }));
    const customers = Array.from({ length: 600 }, (_, customer) => ({ id: `c${customer}`, demand: 1 }));
    const costs = sites.flatMap(({ id }, site) =>
      customers.map((row, customer) => {
        const [from, to] = [at(site, 29), at(customer, 13)];
        return { site: id, customer: row.id, cost: Math.hypot(from.x - to.x, from.y - to.y) };
      }),
    );
    // With equal demands and whole capacities, splitting gains nothing.
    const input = { sites, customers, costs };
    const split = await facilityLocationCapacitated.solve(input);
    expectOptimum(await solveChecked({ ...input, singleSource: true }), split.objective);
  });
});

describe("adaptive shipments", () => {
  test.each(seeds(SETS.length))("seed %i has the optimum of brute force", async (seed) => {
    const input = draw(seed);
    expectOptimum(await solveChecked(input), leastOf(await bruteForce(input)));
  });
});

describe("fixed shares", () => {
  test.each(seeds(3 * SETS.length))("seed %i has the optimum of brute force", async (seed) => {
    const input = { ...draw(seed), allocation: "fixed", singleSource: seed % 4 === 3 };
    expectOptimum(await solveChecked(input), await bruteForceShares(input));
  });

  test.each(seeds(6))("seed %i under l2 lies between l1 and linf, and at its worst case", async (seed) => {
    const drawn = {
      ...draw(seed, { set: BALLS[seed % BALLS.length] }),
      allocation: "fixed",
      singleSource: seed % 3 === 2,
    };
    const [low, input, high] = ["l1", "l2", "linf"].map((norm) => ({
      ...drawn,
      ambiguity: { ...drawn.ambiguity, norm },
    }));
    const [least, most] = [await bruteForceShares(low), (await solveChecked(high)).objective];
    const { status, objective } = await solveChecked(input);
    expect(status).toBe(least === Infinity ? "infeasible" : "optimal");
    if (least === Infinity) return;
    expect(objective).toBeGreaterThanOrEqual(least * (1 - 2e-6) - 1e-9);
    expect(objective).toBeLessThanOrEqual(most * (1 + 2e-6) + 1e-9);
  });
});

describe("approximations", () => {
  const sets = [...BALLS, "pinned", "finite"];

  test.each(seeds(2 * sets.length))("seed %i: each lies on its side of the truth", async (seed) => {
    const input = draw(seed, { set: sets[seed % sets.length] });
    const { scenarios = [] } = input.ambiguity.support;
    // A second point keeps the demand from being known.
    if (scenarios.length > 0) scenarios.push({ ...scenarios[0], c1: scenarios[0].c1 / 2 || 1e-3 });
    const plans = await bruteForce(input);
    const costOf = ({ open }) => plans.find((plan) => plan.open.join() === open.join()).worstCost;
    const slack = (value: number): number => 2e-6 * value + 1e-9;
    const fixed = await solveChecked({ ...input, allocation: "fixed" });
    for (const method of ["lipschitz", "sample-support", ...(input.ambiguity.support.scenarios ? [] : ["affine"])]) {
      const result = await solveChecked({ ...input, method });
      if (plans.length === 0 || (method === "affine" && fixed.status === "infeasible" && !result.open)) {
        expect(result.status).toMatch(method === "affine" ? /infeasible|unknown/ : /infeasible/);
        continue;
      }
      expect(result.status).toBe("feasible");
      expect(result.objective).toBeGreaterThanOrEqual(costOf(result) - slack(result.objective));
      if (method === "affine" && fixed.open)
        expect(result.objective).toBeLessThanOrEqual(fixed.objective + slack(fixed.objective));
      if (method !== "sample-support") continue;
      expect(result.objective).toBeLessThanOrEqual(costOf(result) + slack(result.objective));
      expect(result.bound).toBeLessThanOrEqual(leastOf(plans) + slack(result.bound));
    }
    const bounded = await solveChecked({ ...input, allocation: "fixed", method: "lipschitz" });
    expect(bounded.status).toBe(fixed.open ? "feasible" : "infeasible");
    if (fixed.open) expect(bounded.objective).toBeGreaterThanOrEqual(fixed.objective - slack(fixed.objective));
  });
});
