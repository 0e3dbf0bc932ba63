import { agrees, type Check, type Claim, failed, formatNumber, passed, type Run } from "@io/core-lp/kit";
import type * as z from "zod";
import type { ChanceProblem } from "../chance/problem";
import { blockLabel } from "../evaluate/check-reports";
import { verifyPlan } from "../plan/verify";
import { type RiskProblem, withChosenRisks } from "./problem";
import type { claims } from "./result";

type Claimed = z.output<typeof claims>;

function checkChosen({ blocks }: ChanceProblem, reports: NonNullable<Claimed["chance"]>): Check {
  const name = "chosen risks";
  for (const [index, block] of blocks.entries()) {
    const [stated, chosen = 0] = [reports.at(index)?.risk, block.risk];
    if (stated !== undefined && agrees(stated, chosen)) continue;
    const says = stated === undefined ? "nothing" : formatNumber(stated);
    return {
      name,
      ...failed(`The risk of ${blockLabel(block)} is ${formatNumber(chosen)}, but the result says ${says}.`),
    };
  }
  return { name, ...passed("Each block's risk is the one in the plan.") };
}

export async function verifyRisks(problem: RiskProblem, claim: Claim & Claimed, run: Run): Promise<Check[]> {
  let chosen: ChanceProblem | undefined;
  const checks = await verifyPlan(problem, claim, run, (plan) => {
    chosen = withChosenRisks(problem, plan);
    return chosen;
  });
  return chosen && claim.chance ? checks.toSpliced(1, 0, checkChosen(chosen, claim.chance)) : checks;
}
