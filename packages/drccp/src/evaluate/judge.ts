import type { Run } from "@io/core-lp/kit";
import type { ChanceProblem } from "../chance/problem";
import { type Exposure, expose, exposeDirectly } from "./exposure";
import { attackGreedily, type ChanceReport, isWithinRisk, reportOn } from "./report";

// What the other kinds ask of this one. A plan has a value for each of the model's columns, and for no others.

const reportsOn = (problem: ChanceProblem, exposures: readonly Exposure[]): ChanceReport[] =>
  problem.blocks.map((block, index) =>
    reportOn(problem, block, exposures[index], attackGreedily(problem, block, exposures[index])),
  );

/** A report on each block, or nothing if a limit or rounding errors ended a solve that it needs. */
export async function judgePlan(
  problem: ChanceProblem,
  plan: Float64Array,
  run: Run,
): Promise<ChanceReport[] | undefined> {
  const exposures = await expose(problem, plan, run);
  return exposures && reportsOn(problem, exposures);
}

/** As `judgePlan`, by arithmetic alone. The rows are affine, without recourse, and any support is finite. */
export function judgeAffinePlan(problem: ChanceProblem, plan: Float64Array): ChanceReport[] {
  const exposures = problem.blocks.map((block) => {
    const exposure = exposeDirectly(problem, block, plan);
    if (!exposure) throw new RangeError(`${block.key} cannot be judged without a solver`);
    return exposure;
  });
  return reportsOn(problem, exposures);
}

/** Whether every block with a risk keeps it. */
export const isSafe = (reports: readonly Pick<ChanceReport, "satisfied">[]): boolean =>
  reports.every(({ satisfied }) => satisfied !== false);

/** Whether `judgeAffinePlan` would call a plan safe. It builds no reports, so a search can ask it of every better plan. */
export function keepsRisks(problem: ChanceProblem, plan: Float64Array): boolean {
  const trained = { ...problem, testSamples: undefined };
  return problem.blocks.every(({ risk, ...block }) => {
    const exposure = exposeDirectly(trained, block, plan);
    if (!exposure) throw new RangeError(`${block.key} cannot be judged without a solver`);
    return risk === undefined || isWithinRisk(attackGreedily(trained, block, exposure).probability, risk);
  });
}
