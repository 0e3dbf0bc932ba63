import { type Context, type Findings, hasIntegers, type Method } from "@io/core-lp/kit";
import { solveDualProgram } from "../dual-program";
import { type CostProblem, distanceOf } from "../problem";
import { type CostDetails, type Knowledge, toFindings } from "../result";
import { solveOriginal } from "./original-optimum";

// Both methods solve the one program of `dual-program.ts`. For an LP it is exact. For a MILP it asks that the plan be
// optimal among fractional solutions too, which is more than is needed, so it proves no bound.

async function solveByDuality(
  problem: CostProblem,
  { run, report }: Context<CostDetails>,
  isExact: boolean,
): Promise<Findings<CostDetails>> {
  const answer = await solveDualProgram(problem, run);
  run.iterations = 1;
  const unfinished = answer.status === "undecided" || answer.status === "feasible";
  let knowledge: Knowledge = {
    infeasible: isExact && answer.status === "infeasible",
    unfinished,
  };
  if ("costs" in answer) {
    knowledge = {
      costs: answer.costs,
      multipliers: answer.multipliers,
      unfinished,
      bound: isExact && !unfinished ? distanceOf(problem, answer.costs) : undefined,
    };
    report(toFindings(problem, knowledge));
  } else if (answer.status === "infeasible" && !isExact) {
    run.warn(
      "No allowed costs make the plan optimal for the LP relaxation. An exact method may still find costs that fit.",
    );
  }
  const original = await solveOriginal(problem, run);
  return toFindings(problem, { ...knowledge, originalOptimum: original?.optimum });
}

export const duality: Method<CostProblem, CostDetails> = {
  summary: "One LP or QP over the constraints that are tight at the plan. The default for an LP.",
  refuses: ({ model }) =>
    hasIntegers(model)
      ? "is exact only without integer variables; use pooled, or lp-relaxation for a quick estimate"
      : undefined,
  solve: (problem, context) => solveByDuality(problem, context, true),
};

export const lpRelaxation: Method<CostProblem, CostDetails> = {
  summary:
    "The same on a MILP's relaxation. Its costs fit, but are usually farther than needed, and it proves no bound.",
  solve: (problem, context) => solveByDuality(problem, context, false),
};
