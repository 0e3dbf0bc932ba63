import { dot } from "@io/core-lp/kit";
import type { Cut, Fit, RivalPool } from "./pool";

export interface Predictions<Decision> {
  /** The same fit, against the decisions that the weights predict. */
  readonly fit: Fit<Decision>;
  /** The mean squared distance between observed and predicted features. */
  readonly loss: number;
  /** The observations that are best, but tie with a decision that has other features. */
  readonly tied: readonly number[];
}

/**
 * The best decisions under weights at which every forward problem has been solved. An observation counts as predicted
 * only if no other known decision ties with it, since weights that tie everything would otherwise predict everything.
 */
export function predict<Decision>(pool: RivalPool<Decision>, weights: Float64Array): Predictions<Decision> {
  const { observations, allowed } = pool.problem;
  const winners = pool.bestAt(weights).map((best, setting): Cut<Decision>[] => {
    if (!best) return [];
    const least = dot(best.lead, weights) - pool.doubtOf(setting, best.lead, weights);
    const ties = (cut: Cut<Decision>): boolean =>
      cut !== best && dot(cut.lead, weights) + pool.doubtOf(setting, cut.lead, weights) >= least;
    return [best, ...pool.bySetting[setting].filter(ties)];
  });
  const missOf = (observation: number, rival: Cut<Decision>): number => {
    const miss = pool.pieceOf(observation, rival).gain.subarray(0, allowed.names.length);
    return dot(miss, miss);
  };
  const rivals = observations.map(
    ({ setting }, observation) =>
      winners[setting].find((rival) => missOf(observation, rival) > 0) ?? winners[setting][0],
  );
  const misses = rivals.map((rival, observation) => missOf(observation, rival));
  const fit = pool.fitAgainst(weights, rivals);
  return {
    fit,
    loss: misses.reduce((sum, miss) => sum + miss, 0) / misses.length,
    tied: misses.flatMap((miss, observation) => (miss > 0 && fit.losses[observation] === 0 ? [observation] : [])),
  };
}
