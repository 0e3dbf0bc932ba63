import { formatNumber, type Method, userValue } from "@io/core-lp/kit";
import { blockLabel } from "../../evaluate/check-reports";
import { isSafe } from "../../evaluate/judge";
import type { ChanceReport } from "../../evaluate/report";
import type { ConvexProblem } from "../problem";
import { type ConvexDetails, NO_ANSWER } from "../result";
import { uncertainRows } from "./certain";
import { cvarProgram, givenScales, relaxedProgram } from "./cvar-program";
import { Incumbent } from "./incumbent";
import { conclude, solveSafely } from "./safe-solve";

export type ConvexMethod = Method<ConvexProblem, ConvexDetails>;

/** What a first plan may take. Among integer variables it need not be the best of its sort. */
const START = { gap: 0.02, shareOfTime: 0.3 };

/** Finds the plan of `cvar`, whose cost then cuts a longer search short. Says whether safe plans get ever better. */
export async function startFromCvar(incumbent: Incumbent, { withScales }: { withScales: boolean }): Promise<boolean> {
  const { problem, context } = incumbent;
  const formulation = cvarProgram(problem, givenScales(problem));
  const request = { gap: START.gap, seconds: START.shareOfTime * context.run.secondsLeft() };
  const scalesAt = withScales ? formulation.scalesAt : () => undefined;
  return (await solveSafely({ ...formulation, scalesAt }, incumbent, request)).solution.status === "unbounded";
}

export const cvar: ConvexMethod = {
  summary: "Limits the worst-case CVaR of each block under the given scales. Safe, and one convex or integer program.",
  async solve(problem, context) {
    const incumbent = new Incumbent(problem, context);
    return conclude(incumbent, await solveSafely(cvarProgram(problem, givenScales(problem)), incumbent));
  },
};

/** A plan that passes the risk of several rows by more than this does not do so by rounding. */
const ROUNDED_RISK = 1e-4;

function describeUnsafe({ blocks }: ConvexProblem, reports: readonly ChanceReport[]): string {
  const index = reports.findIndex(({ satisfied }) => satisfied === false);
  const [worst, risk] = [reports[index].worstCaseViolation, blocks[index].risk].map((share) => formatNumber(share));
  const fault = `at worst, ${blockLabel(blocks[index])} fails with probability ${worst}, but its risk is ${risk}`;
  return `The relaxation's plan is not safe: ${fault}. Use cvar-alternating for a safe one.`;
}

export const cvarRelaxation: ConvexMethod = {
  summary: "Gives each row its own CVaR constraint at the full risk. With several rows, its plan may be unsafe.",
  async solve(problem, context) {
    const { model, blocks } = problem;
    const isSingle = blocks.map((block) => uncertainRows(block).length <= 1);
    const mayTighten = (reports: readonly ChanceReport[]): boolean =>
      reports.every(
        (report, index) => isSingle[index] || report.worstCaseViolation <= blocks[index].risk + ROUNDED_RISK,
      );
    const incumbent = new Incumbent(problem, context);
    // Only the relaxation's own optimum is the answer, and no safe plan that the search met on its way.
    const outcome = await solveSafely(relaxedProgram(problem), incumbent, { onPoint: undefined }, mayTighten);
    const { solution, reports } = outcome;
    if (solution.status === "unbounded" && isSingle.includes(false)) {
      const warnings = ["The relaxation is unbounded, which says nothing of the safe plans. Use cvar-alternating."];
      return { objective: null, bound: null, details: () => NO_ANSWER, warnings };
    }
    const findings = conclude(incumbent, outcome);
    const relaxationValue = solution.status === "optimal" ? userValue(model, solution.objective) : null;
    const details = (): ConvexDetails => ({ ...findings.details(), relaxationValue });
    if (incumbent.plan || !reports || isSafe(reports)) return { ...findings, details };
    return { ...findings, details, unfinished: relaxationValue === null, warnings: [describeUnsafe(problem, reports)] };
  },
};
