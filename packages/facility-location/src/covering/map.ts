import type { PlanMap } from "@io/core-lp";
import { tidy } from "@io/core-lp/kit";
import { drawMap } from "../sites/map";
import type { CoveringProblem } from "./problem";
import type { CoveringDetails } from "./result";
import { coveringService } from "./service";

export async function mapCovering(problem: CoveringProblem, result: CoveringDetails | undefined): Promise<PlanMap> {
  const { sites, customers } = problem;
  if (!result?.open) return drawMap(sites, customers);
  const { open, demands, shares, flows } = coveringService(problem, result.open);
  return drawMap(sites, customers, {
    open,
    customerFacts: (customer) => ({ demand: tidy(demands[customer]), covered: tidy(shares[customer]) }),
    links: flows,
  });
}
