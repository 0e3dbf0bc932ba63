import type { Vector } from "@io/core-lp";
import { badInput, createRandom, TOLERANCES } from "@io/core-lp/kit";
import type { DrawnPlan } from "./result";

/**
 * Draws one plan of a result's `strategy` by its odds. The same seed gives the same plan, so the guarantee holds only
 * if the seed cannot be foreseen.
 *
 * ```ts
 * const { strategy } = await twoStageRandomized.solve(problem);
 * drawPlan(strategy, crypto.getRandomValues(new Int32Array(1))[0]); // { north: 0, south: 1 }
 * ```
 */
export function drawPlan(strategy: readonly DrawnPlan[] | null, seed: number): Vector {
  if (!strategy?.length) throw badInput("there is no plan to draw; check the result's `status`", { key: "strategy" });
  if (!Number.isSafeInteger(seed)) throw badInput("expected a whole number", { key: "seed" });
  const total = strategy.reduce((sum, { probability }) => sum + (probability >= 0 ? probability : Number.NaN), 0);
  if (!(Math.abs(total - 1) <= TOLERANCES.feasibility)) {
    throw badInput("the probabilities must be nonnegative and add up to 1", { key: "strategy" });
  }
  const possible = strategy.filter(({ probability }) => probability > 0);
  let left = createRandom(seed).uniform(0, total);
  for (const { probability, solution } of possible) {
    left -= probability;
    if (left < 0) return solution;
  }
  return possible[possible.length - 1].solution;
}
