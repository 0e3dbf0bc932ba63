import { type Check, type Claim, failed, type Run, unchecked } from "@io/core-lp/kit";
import type * as z from "zod";
import { verifyPlan } from "../plan/verify";
import type { ConvexProblem } from "./problem";
import type { claims } from "./result";

/** The plan is checked against the chance constraints themselves, so no CVaR and no scale enters. */
export async function verifyConvex(
  problem: ConvexProblem,
  claim: Claim & z.output<typeof claims>,
  run: Run,
): Promise<Check[]> {
  const checks = await verifyPlan(problem, claim, run);
  if (claim.method !== "big-m" && (claim.bound !== null || claim.status === "infeasible")) {
    checks.push({
      name: "method",
      ...failed("Only big-m is exact, so this method proves no bound and no infeasibility."),
    });
  }
  if (typeof claim.relaxationValue !== "number") return checks;
  return [...checks, { name: "relaxation", ...unchecked("The relaxation's value rests on the solver.") }];
}
