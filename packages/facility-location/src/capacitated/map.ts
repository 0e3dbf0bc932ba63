import type { PlanMap } from "@io/core-lp";
import type { Run } from "@io/core-lp/kit";
import { drawService, drawSupply } from "../supply/map";
import { meanDemand } from "../supply/service";
import type { CapacitatedProblem } from "./problem";
import type { CapacitatedDetails } from "./result";
import { statedService } from "./service";

/** Who serves whom, at the known or the mean demand. */
export async function mapCapacitated(
  problem: CapacitatedProblem,
  result: CapacitatedDetails | undefined,
  run: Run,
): Promise<PlanMap> {
  const stated = result && statedService(problem, result, meanDemand(problem.demand));
  return stated ? drawService(problem, stated) : drawSupply(problem, result?.open ?? undefined, run);
}
