import type { Context, Findings } from "@io/core-lp/kit";
import { crossValidate } from "./cross-validation";
import { findMaxRadius } from "./max-radius";
import { type MethodName, solveBy } from "./methods";
import { type LinearProblem, withRadius } from "./problem";
import { type LinearDetails, NO_ANSWER, toFindings } from "./result";
import { chooseRadius } from "./trials";

type LinearFindings = Findings<LinearDetails>;

async function solveAtRadius(
  problem: LinearProblem,
  method: MethodName,
  context: Context<LinearDetails>,
  more: Partial<LinearDetails> = {},
): Promise<LinearFindings> {
  const { run, gap, report } = context;
  report({ objective: null, bound: null, details: () => ({ ...NO_ANSWER, radius: problem.radius, ...more }) });
  const outcome = await solveBy(method, problem, run, gap, (soFar) => report(toFindings(problem, soFar, more)));
  if (outcome.proven !== "infeasible") return toFindings(problem, outcome, more);

  const maxRadius = await findMaxRadius(problem, run, gap);
  if (maxRadius === undefined) run.warn("A limit or rounding errors ended the search for `maxRadius`.");
  return toFindings(problem, outcome, { ...more, maxRadius: maxRadius ?? null });
}

export async function solve(
  problem: LinearProblem,
  method: MethodName,
  context: Context<LinearDetails>,
): Promise<LinearFindings> {
  const { run } = context;
  if (!problem.crossValidation) return solveAtRadius(problem, method, context);
  const trials = await crossValidate(problem, problem.crossValidation, method, context);
  if (run.mustStop()) return { objective: null, bound: null, unfinished: true, details: () => NO_ANSWER };
  const { radius, validated } = chooseRadius(problem, trials);
  if (!validated)
    run.warn("No radius kept every risk on the samples that were held out. Try other radii, or more samples.");
  return solveAtRadius(withRadius(problem, radius), method, context, { validated, trials });
}
