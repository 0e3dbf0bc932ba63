import type { Kind, Result, SolveOptions, Verdict, VerifyOptions } from "@io/core-lp";
import { badInput, nearestClause, quote } from "@io/core-lp/kit";

const KINDS = new Map<string, () => Promise<Kind>>([
  ["core-lp/model", async () => (await import("@io/core-lp")).coreLpModel],
  ["inverse/cost", async () => (await import("@io/inverse")).inverseCost],
  ["inverse/weights", async () => (await import("@io/inverse")).inverseWeights],
  ["inverse/quantile", async () => (await import("@io/inverse")).inverseQuantile],
  ["inverse/noisy", async () => (await import("@io/inverse")).inverseNoisy],
  ["inverse/districting", async () => (await import("@io/inverse")).inverseDistricting],
  ["inverse/counterfactual", async () => (await import("@io/inverse")).inverseCounterfactual],
  ["inverse/optimal-value", async () => (await import("@io/inverse")).inverseOptimalValue],
  ["inverse/combinatorial", async () => (await import("@io/inverse")).inverseCombinatorial],
  ["inverse/spanning-tree", async () => (await import("@io/inverse")).inverseSpanningTree],
  ["drccp/linear", async () => (await import("@io/drccp")).drccpLinear],
  ["drccp/convex", async () => (await import("@io/drccp")).drccpConvex],
  ["drccp/adjustable-risk", async () => (await import("@io/drccp")).drccpAdjustableRisk],
  ["drccp/set-covering", async () => (await import("@io/drccp")).drccpSetCovering],
  ["drccp/evaluate", async () => (await import("@io/drccp")).drccpEvaluate],
  ["two-stage/linear", async () => (await import("@io/two-stage")).twoStageLinear],
  ["two-stage/adversarial", async () => (await import("@io/two-stage")).twoStageAdversarial],
  ["two-stage/randomized", async () => (await import("@io/two-stage")).twoStageRandomized],
  ["flows/generalized", async () => (await import("@io/flows")).flowsGeneralized],
  ["flows/market", async () => (await import("@io/flows")).flowsMarket],
  ["facility-location/capacitated", async () => (await import("@io/facility-location")).facilityLocationCapacitated],
  ["facility-location/covering", async () => (await import("@io/facility-location")).facilityLocationCovering],
  [
    "facility-location/covering-upgrade",
    async () => (await import("@io/facility-location")).facilityLocationCoveringUpgrade,
  ],
  ["facility-location/tradeoff", async () => (await import("@io/facility-location")).facilityLocationTradeoff],
  ["bilevel/linear", async () => (await import("@io/bilevel")).bilevelLinear],
  ["bilevel/robust", async () => (await import("@io/bilevel")).bilevelRobust],
]);

export const kindNames: readonly string[] = [...KINDS.keys()];

/** A problem of any kind, which its key `problem` names. */
export interface AnyProblem {
  readonly problem: string;
  readonly [key: string]: unknown;
}

/** Loads a kind by its name, such as `inverse/cost`. Only that kind's package is imported. */
export async function loadKind(name: string): Promise<Kind> {
  const load = KINDS.get(name);
  if (load) return load();
  // The name often comes straight from a file, where it may be anything.
  const reason =
    typeof name === "string"
      ? `there is no kind ${quote(name)}${nearestClause(name, kindNames)}`
      : `this key must name the kind of problem, one of ${kindNames.join(", ")}`;
  throw badInput(reason, { key: "problem" });
}

export async function solve(problem: AnyProblem, options?: SolveOptions): Promise<Result> {
  return (await loadKind(problem.problem)).solve(problem, options);
}

export async function verify(problem: AnyProblem, result: unknown, options?: VerifyOptions): Promise<Verdict> {
  return (await loadKind(problem.problem)).verify(problem, result, options);
}
