import type { PlanMap } from "@io/core-lp";
import type { Run } from "@io/core-lp/kit";
import { drawFlows, drawSupply, type Flow, meanDemand } from "../supply/map";
import { type CapacitatedProblem, hasShares } from "./problem";
import type { CapacitatedDetails } from "./result";
import { readAllocation } from "./shares/read";
import { forEachShare } from "./shares/shares";

/** Who serves whom, at the known or the mean demand. */
export async function mapCapacitated(
  problem: CapacitatedProblem,
  result: CapacitatedDetails | undefined,
  run: Run,
): Promise<PlanMap> {
  if (!result?.open || !hasShares(problem)) return drawSupply(problem, result?.open ?? undefined, run);
  const [demand, flows] = [meanDemand(problem.demand), [] as Flow[]];
  forEachShare(problem.network, readAllocation(problem, result), (share, site, customer) => {
    flows.push({ site, customer, amount: share * demand[customer] });
  });
  return drawFlows(problem, result.open, flows);
}
