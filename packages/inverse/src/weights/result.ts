import type { Vector } from "@io/core-lp";
import { count, type Findings, type NameIndex, schemas, someNames, tidy } from "@io/core-lp/kit";
import * as z from "zod";
import type { Conclusion } from "../weighting/conclusion";
import { type Predictions, predict } from "../weighting/predictions";
import type { WeightSearch } from "../weighting/search";
import type { WeightsProblem } from "./problem";

export interface ObservationFit {
  readonly id?: string;
  readonly loss: number;
  readonly observedFeatures: Vector;
  /** Those of the best decision under the weights. If another decision ties with the observed one, it is that other. */
  readonly predictedFeatures: Vector;
  /** That decision, without its zeros. */
  readonly predictedSolution: Vector;
}

export interface WeightsDetails {
  /** By feature. */
  readonly weights: Vector | null;
  /** If asked for, each weight's least and greatest value over all the best weights. */
  readonly weightRanges: Readonly<Record<string, readonly [least: number, greatest: number]>> | null;
  /** The mean squared distance between the observed and the predicted features. */
  readonly predictionLoss: number | null;
  /** By observation. */
  readonly fits: readonly ObservationFit[];
  /** How many times the model was solved under some weights. */
  readonly forwardSolves: number;
  /** The decisions that prove the bound, and the directions in which other weights would make the model unbounded. */
  readonly certificate: {
    readonly rivals: readonly ({ readonly observation: number } & (
      | { readonly point: Vector }
      | { readonly ray: Vector }
    ))[];
  };
}

export const NO_ANSWER: WeightsDetails = {
  weights: null,
  weightRanges: null,
  predictionLoss: null,
  fits: [],
  forwardSolves: 0,
  certificate: { rivals: [] },
};

const numbers = schemas.byName(z.number());
const observation = z.int().min(0);

export const claims = z.object({
  weights: numbers.nullable(),
  weightRanges: schemas.byName(z.tuple([z.number(), z.number()])).nullish(),
  predictionLoss: z.number().nullable(),
  fits: z.array(
    z.object({ loss: z.number(), observedFeatures: numbers, predictedFeatures: numbers, predictedSolution: numbers }),
  ),
  certificate: z.object({
    rivals: z.array(z.union([z.object({ observation, point: numbers }), z.object({ observation, ray: numbers })])),
  }),
});

const named = (names: NameIndex, values: Float64Array, sign = 1): Vector =>
  names.toVector(values.map((value) => tidy(sign * value)));

function fitsOf(
  { features, settings, observations }: WeightsProblem,
  { fit }: Predictions<Float64Array>,
): ObservationFit[] {
  return observations.flatMap(({ id, setting, values }, index) => {
    const [{ model, variables }, rival] = [settings[setting], fit.rivals[index]];
    if (!rival) return [];
    return {
      ...(id === undefined ? {} : { id }),
      loss: tidy(fit.losses[index]),
      observedFeatures: named(features, values, model.sign),
      predictedFeatures: named(features, rival.values, model.sign),
      predictedSolution: variables.toSparseVector(rival.decision.map(tidy)),
    };
  });
}

export function findingsOf(
  problem: WeightsProblem,
  { pool, queries }: WeightSearch<Float64Array>,
  { claim, best, binding, ranges }: Conclusion<Float64Array>,
): Findings<WeightsDetails> {
  const { features, settings } = problem;
  function details(): WeightsDetails {
    const predictions = best && predict(pool, best.weights);
    const rivals = binding.map(({ rival: { setting, decision, isRay } }) => {
      const { first, variables } = settings[setting];
      const vector = variables.toSparseVector(decision);
      return isRay ? { observation: first, ray: vector } : { observation: first, point: vector };
    });
    return {
      weights: best ? named(features, best.weights) : null,
      weightRanges: ranges ? Object.fromEntries(features.names.map((name, at) => [name, ranges[at]])) : null,
      predictionLoss: predictions ? tidy(predictions.loss) : null,
      fits: predictions ? fitsOf(problem, predictions) : [],
      forwardSolves: queries * settings.length,
      certificate: { rivals: rivals.sort((left, right) => left.observation - right.observation) },
    };
  }
  return { ...claim, details };
}

/** At a loss of 0, says if the weights merely tie observed decisions with others. */
export function warningsOfTies({ best, pool }: WeightSearch<Float64Array>): string[] {
  const tied = best?.loss === 0 ? predict(pool, best.weights).tied.length : 0;
  if (tied === 0) return [];
  return [
    `Under these weights, ${count(tied, "observed decision ties", "observed decisions tie")} with another that has other features.`,
  ];
}

/** A feature that no decision changes makes every decision optimal, and so draws all the weight. */
export function warningsOfIdleFeatures(
  { features }: WeightsProblem,
  { best, pool: { spreads } }: WeightSearch<Float64Array>,
): string[] {
  if (!best || !spreads.some(Boolean) || best.weights.some((weight, at) => weight !== 0 && spreads[at] > 0)) return [];
  const idle = features.names.filter((_, at) => best.weights[at] !== 0);
  if (idle.length === 0) return [];
  return [
    `All the weight is on ${someNames(idle)}, in which no decisions that were met differ. A feature that never varies makes any decision optimal; leave it out of \`features\`.`,
  ];
}
