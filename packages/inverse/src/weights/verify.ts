import {
  agrees,
  badInput,
  type Check,
  type Claim,
  compare,
  count,
  describeViolation,
  dot,
  type Finding,
  failed,
  findViolation,
  isRecessionRay,
  keyPath,
  openInline,
  passed,
  quote,
  type Run,
  runCheck,
  TOLERANCES,
  UNDECIDED,
} from "@io/core-lp/kit";
import type * as z from "zod";
import { checkAllowed } from "../restrictions/allowed-weights";
import { checkBestSet, checkBound, lossUnit } from "../weighting/checks";
import type { Fit } from "../weighting/pool";
import type { Rival } from "../weighting/problem";
import { WeightSearch } from "../weighting/search";
import { bestDecision, choicesOf, forwardOn, rivalAt } from "./forward";
import { feasibleObservations, type WeightsProblem, weightsFrom } from "./problem";
import type { claims } from "./result";

type WeightsClaim = Claim & z.output<typeof claims>;
type Search = WeightSearch<Float64Array>;

/** A stated decision as a rival. One that its observation's model rules out fails the check that reads it. */
function readRival(
  { observations, settings }: WeightsProblem,
  observation: number,
  vector: ReadonlyMap<string, number>,
  key: string,
  isRay = false,
): Rival<Float64Array> {
  if (observation >= observations.length) throw badInput(`there is no observation ${observation}`, { key });
  const { setting } = observations[observation];
  const { region, model, variables } = settings[setting];
  const decision = variables.toArray(vector, key);
  if (isRay && !isRecessionRay(region, decision)) throw badInput("the ray leaves the feasible set", { key });
  const violation = isRay ? undefined : findViolation(region, decision, TOLERANCES.feasibility, "given");
  if (violation) throw badInput(`the decision ${describeViolation(model, violation)}`, { key });
  return rivalAt(settings, setting, decision, isRay);
}

const readRivals = (problem: WeightsProblem, claim: WeightsClaim): Rival<Float64Array>[] =>
  claim.certificate.rivals.map((rival, index) => {
    const [key, isRay] = [keyPath("certificate", "rivals", index), "ray" in rival];
    return readRival(problem, rival.observation, "ray" in rival ? rival.ray : rival.point, key, isRay);
  });

function readWeights(problem: WeightsProblem, { weights }: WeightsClaim): Float64Array {
  if (!weights) throw badInput("the weights are missing", { key: "weights" });
  return weightsFrom(problem, weights);
}

function checkFits(problem: WeightsProblem, claim: WeightsClaim, { pool }: Search, fit: Fit<Float64Array>): Finding {
  const { observations, features, settings, resolutions } = problem;
  if (claim.fits.length !== observations.length)
    return failed(`There are ${count(observations.length, "observation")}, but ${count(claim.fits.length, "fit")}.`);
  let squares = 0;
  for (const [index, stated] of claim.fits.entries()) {
    const [{ setting, values }, key] = [observations[index], keyPath("fits", index)];
    const predicted = readRival(problem, index, stated.predictedSolution, keyPath(key, "predictedSolution"));
    for (const [name, actual] of [
      ["observedFeatures", values] as const,
      ["predictedFeatures", predicted.values] as const,
    ]) {
      const wrong = features
        .toArray(stated[name], keyPath(key, name))
        .findIndex(
          (value, at) => !agrees(settings[setting].model.sign * value, actual[at], lossUnit(resolutions[setting][at])),
        );
      if (wrong >= 0)
        return failed(`In ${keyPath(key, name)}, ${quote(features.names[wrong])} is not the decision's total.`);
    }
    const { gain } = pool.pieceOf(index, predicted);
    const divisor = pool.divisorOf(predicted, fit.weights);
    const best = pool.pieceOf(index, fit.rivals[index] ?? predicted).gain;
    const unit = lossUnit(
      (pool.doubtOf(setting, gain, fit.weights) + pool.doubtOf(setting, best, fit.weights)) / divisor,
    );
    const own = compare(`The loss in ${key}`, stated.loss, fit.losses[index], unit);
    if (own.outcome === "failed") return own;
    if (!agrees(dot(gain, fit.weights) / divisor, fit.losses[index], unit))
      return failed(`The decision predicted in ${key} is not the best under the weights.`);
    squares += features.names.reduce((sum, _, at) => sum + gain[at] ** 2, 0);
  }
  const total = compare("the prediction loss", claim.predictionLoss, squares / observations.length, TOLERANCES.noise);
  return { ...total, detail: `Each predicted decision is feasible and best, and ${total.detail}` };
}

export async function verifyWeights(problem: WeightsProblem, claim: WeightsClaim, run: Run): Promise<Check[]> {
  const { status, objective, bound } = claim;
  const { settings, allowed } = problem;
  const known = feasibleObservations(problem);
  const forward = forwardOn(await openInline(bestDecision, choicesOf(settings), run), settings);
  const search: Search = new WeightSearch(problem, { run, gap: 0, forward, known });
  const wanted: Record<string, () => Finding | Promise<Finding>> = {
    feasibility: () =>
      passed(`${count(readRivals(problem, claim).length, "rival satisfies", "rivals satisfy")} the model.`),
  };
  if (status === "unbounded") wanted.loss = () => failed("The weights are bounded, so the loss cannot be unbounded.");
  if (objective !== null || claim.weights) {
    wanted.restrictions = () => checkAllowed(allowed, readWeights(problem, claim));
    wanted.loss = async () => {
      const answer = await search.query(readWeights(problem, claim));
      if (!answer) return UNDECIDED;
      if (!answer.fit) return failed("Under the weights the model is unbounded, so no decision is best.");
      return compare("By fresh solves at gap 0, the loss", objective, answer.fit.loss, lossUnit(answer.fit.tolerance));
    };
    wanted.predictions = () => (search.best ? checkFits(problem, claim, search, search.best) : UNDECIDED);
  }
  if (bound !== null || status === "infeasible")
    wanted.bound = () => checkBound(problem, [...known, ...readRivals(problem, claim)], claim, run);
  if (claim.weightRanges || (problem.prior && status === "optimal")) {
    wanted["best weights"] = () => {
      for (const rival of readRivals(problem, claim)) search.pool.add(rival);
      return checkBestSet(search, claim.weightRanges ?? undefined, status === "optimal");
    };
  }
  const checks: Check[] = [];
  for (const [name, find] of Object.entries(wanted)) checks.push(await runCheck(name, find));
  return checks;
}
