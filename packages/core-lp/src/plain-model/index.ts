import * as z from "zod";
import { defineKind } from "../kind/define-kind";
import type { CommonKeys, Kind } from "../kind/kind";
import { compileModel, describeModel, modelSchema } from "../kind/model-schema";
import type { Result } from "../kind/result";
import { type Model, toIndexed } from "../model/model";
import { hasIntegers } from "../model/program";
import { claims, type ModelDetails, NO_ANSWER } from "./result";
import { solveModel } from "./solve";
import { verifyModel } from "./verify";
import { viewModel } from "./view";

const keys = z.object({ model: modelSchema.describe("A linear model, with or without integer variables.") });

export type CoreLpModelProblem = z.input<typeof keys> & CommonKeys<"simplex" | "branch-and-cut">;
export type CoreLpModelResult = Result & ModelDetails;

/**
 * Solves a plain LP or MILP.
 *
 * ```ts
 * const { objective, solution } = await coreLpModel.solve({
 *   model: { variables: { a: { upper: 4 }, b: {} }, maximize: "3*a + 2*b", constraints: { time: "a + b <= 6" } },
 * });
 * // 16, { a: 4, b: 2 }
 * ```
 */
export const coreLpModel: Kind<CoreLpModelProblem, CoreLpModelResult> = defineKind({
  name: "core-lp/model",
  summary: "What is the optimum of this LP or MILP, or why is there none?",
  keys,
  prepare: (input, run) => compileModel(input.model, "model", run),
  describe: (model) => [{ label: "Model", value: describeModel(model) }],
  methods: {
    simplex: {
      summary: "The dual simplex method of HiGHS. The default without integer variables.",
      refuses: (model: Model) =>
        hasIntegers(model) ? "cannot handle integer variables; use branch-and-cut" : undefined,
      solve: solveModel,
    },
    "branch-and-cut": {
      summary: "The MILP search of HiGHS, with every solution rounded and checked. The default with integer variables.",
      refuses: (model: Model) => (hasIntegers(model) ? undefined : "needs an integer variable; use simplex"),
      solve: solveModel,
    },
  },
  defaultMethod: (model) => (hasIntegers(model) ? "branch-and-cut" : "simplex"),
  noAnswer: NO_ANSWER,
  claims,
  verify: verifyModel,
  view: (_, result) => viewModel(result),
  toSolution: (result) => result.solution,
  toModel: (model) => toIndexed(model),
});
