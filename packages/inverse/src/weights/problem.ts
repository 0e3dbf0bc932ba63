import { formatNumber, impliedBox, quote, type Run, unsupported } from "@io/core-lp/kit";
import { ForwardModels } from "../forward/forward-models";
import { readAllowedWeights } from "../restrictions/allowed-weights";
import type { Rival, Weighting } from "../weighting/problem";
import { costsUnder, resolutionOf } from "./features";
import type { WeightsInput } from "./schema";
import { type Decision, type Observations, readSettings } from "./settings";

export interface WeightsProblem extends Weighting, Observations {
  readonly observations: readonly Decision[];
  readonly stepRule: WeightsInput["stepRule"];
  readonly maxIterations: number;
}

/** The observed decisions that are feasible, which are rivals too. They keep their own losses from falling below 0. */
export const feasibleObservations = ({ observations }: WeightsProblem): Rival<Float64Array>[] =>
  observations.flatMap(({ setting, point, values, isFeasible }) =>
    point && isFeasible ? [{ setting, decision: point, values }] : [],
  );

/** A result's weights by position, followed by the fixed objective's if there is one. */
export function weightsFrom({ features, allowed }: WeightsProblem, named: Iterable<[string, number]>): Float64Array {
  const read = features.toArray(named, "weights");
  return allowed.lower.map((fixed, at) => read[at] ?? fixed);
}

/** A relative loss divides by the best decision's value, which must be positive under all weights. */
async function requirePositive(problem: WeightsProblem, run: Run): Promise<void> {
  const { features, settings, observations } = problem;
  const refuse = (feature: number, fault: string): Error =>
    unsupported(
      `a relative loss needs positive features, but ${quote(features.names[feature])} ${fault}; add a constant to it, or use the absolute loss`,
      { key: "loss" },
    );
  const models = new ForwardModels(run);
  for (const [index, { region, features: scores, model, key }] of settings.entries()) {
    const { lower, upper } = impliedBox(region);
    const place = settings.length > 1 ? ` for ${key}` : "";
    for (const feature of features.names.keys()) {
      const unit = scores.constants.map((_, at) => (at === feature ? model.sign : 0));
      const costs = costsUnder(scores, unit, lower.length);
      const floor = problem.resolutions[index][feature] - model.sign * scores.constants[feature];
      const inBox = costs.reduce((sum, cost, at) => sum + (cost && cost * (cost > 0 ? lower[at] : upper[at])), 0);
      if (inBox > floor) continue;
      const solver = await models.solverFor("whole", { ...region, costs });
      const { status, objective } = await solver.solve({ shouldStop: (bound) => bound > floor });
      if (status === "unbounded") throw refuse(feature, `can fall without end${place}`);
      if (objective <= floor)
        throw refuse(feature, `can be ${formatNumber(objective + model.sign * scores.constants[feature])}${place}`);
    }
  }
  for (const { setting, values, key } of observations) {
    const { sign } = settings[setting].model;
    const feature = values.findIndex((value) => sign * value <= 0);
    if (feature >= 0) throw refuse(feature, `is ${formatNumber(sign * values[feature])} in ${key}`);
  }
}

function requireConvex({ aggregate, fixedObjective }: WeightsInput, { allowed, observations }: WeightsProblem): void {
  if (aggregate === "mean" && observations.length > 1)
    throw unsupported("the mean of relative losses is not convex; use `max`, or the absolute loss", {
      key: "aggregate",
    });
  if (fixedObjective !== undefined)
    throw unsupported("a relative loss cannot have one; make it a feature, or use the absolute loss", {
      key: "fixedObjective",
    });
  const negative = allowed.names.find((_, feature) => allowed.lower[feature] < 0);
  if (negative !== undefined)
    throw unsupported(`a relative loss needs nonnegative weights, but that of ${quote(negative)} may be negative`, {
      key: "allowedWeights.bounds",
    });
}

export async function prepare(input: WeightsInput, run: Run): Promise<WeightsProblem> {
  const { loss, normalize, stepRule, maxIterations } = input;
  const read = await readSettings(input, run);
  const { features, settings, observations } = read;
  const hasFixedObjective = input.fixedObjective !== undefined;
  const allowed = await readAllowedWeights(input.allowedWeights, features, { normalize, hasFixedObjective });
  const aggregate = loss === "relative" ? "max" : (input.aggregate ?? "mean");
  const problem: WeightsProblem = {
    ...read,
    allowed,
    resolutions: settings.map(({ features: scores, region, first }) =>
      resolutionOf(scores, region, observations[first].values, observations[first].point),
    ),
    loss,
    aggregate,
    prior:
      input.prior && Float64Array.from([...features.toArray(input.prior, "prior"), ...(hasFixedObjective ? [1] : [])]),
    wantsRanges: input.weightRanges,
    stepRule,
    maxIterations,
  };
  if (loss === "relative") {
    requireConvex(input, problem);
    await requirePositive(problem, run);
  }
  if (aggregate === "max" && observations.some(({ weight }) => weight !== observations[0].weight))
    run.warn("The observations' weights have no effect on the largest loss.");
  return problem;
}
