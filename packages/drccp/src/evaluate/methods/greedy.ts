import type { Method } from "@io/core-lp/kit";
import { judgePlan } from "../judge";
import type { EvaluateProblem } from "../problem";
import { type EvaluateDetails, findingsOf } from "../result";

export const greedy: Method<EvaluateProblem, EvaluateDetails> = {
  summary: "Sorts the samples by their distance to failure, and moves the nearest until the radius is spent.",
  solve: async (problem, { run }) => findingsOf(problem, await judgePlan(problem.chance, problem.plan, run)),
};
