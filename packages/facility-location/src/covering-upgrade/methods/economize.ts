import { dot, type Run } from "@io/core-lp/kit";
import { howBreaksLimits, type Plan } from "../../sites/limits";
import { coverageOf } from "../coverage";
import { type Route, shortened, sumOver } from "../network";
import type { UpgradeProblem } from "../problem";
import type { Answer } from "../result";
import { purchase } from "./purchase";

// A model spends leftover money on anything. These take back what a plan does not need.

/** The routes of the covered customers that need an upgrade. */
export function routesOf(problem: UpgradeProblem, { open, reductions }: Answer): Route[] {
  const { given, demands, radius, reach } = problem;
  const { paths, nodes } = coverageOf(problem, open, shortened(given, reductions));
  const today = coverageOf(problem, open, given.lengths).paths;
  return nodes
    .filter((node) => demands[node] > 0 && today.distances[node] > reach)
    .map((node) => {
      const { edges } = paths.pathTo(node);
      const excess = Math.min(sumOver(edges, given.lengths) - radius, sumOver(edges, reductions));
      return { edges: edges.filter((edge) => given.maxReductions[edge] > 0), excess };
    });
}

/** Closes the sites without which as much is covered, the dearest first. */
export function withoutNeedlessSites(problem: UpgradeProblem, plan: Plan, lengths: Float64Array, run: Run): Plan {
  const { limits } = problem;
  const { demand } = coverageOf(problem, plan, lengths);
  const optional = [...plan.keys()].filter((site) => plan[site] > limits.lower[site]);
  let open = plan;
  for (const site of optional.sort((first, second) => limits.costs[second] - limits.costs[first])) {
    if (run.mustStop()) break;
    const fewer = open.with(site, 0);
    if (coverageOf(problem, fewer, lengths).demand === demand && !howBreaksLimits(limits, fewer)) open = fewer;
  }
  return open;
}

/** Buys a plan's routes at least cost, and closes the sites that it can do without. */
export async function economize(problem: UpgradeProblem, answer: Answer, run: Run): Promise<Answer> {
  const { given } = problem;
  async function cheaper(dear: Answer): Promise<Answer> {
    const reductions = await purchase(given, routesOf(problem, dear), run);
    if (!reductions || dot(given.unitCosts, reductions) > dot(given.unitCosts, dear.reductions)) return dear;
    const { demand } = coverageOf(problem, dear.open, shortened(given, reductions));
    return demand >= dear.demand ? { open: dear.open, reductions, demand } : dear;
  }
  const bought = await cheaper(answer);
  const open = withoutNeedlessSites(problem, bought.open, shortened(given, bought.reductions), run);
  return open === bought.open ? bought : cheaper({ ...bought, open });
}
