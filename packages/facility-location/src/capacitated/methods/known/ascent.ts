import type { Run } from "@io/core-lp/kit";
import type { Choice, Relaxation } from "./relaxation";

// The search for the best prices, by the volume algorithm of Barahona and Anbil: from the best prices so far, step along
// a running mean of the slopes. The same mean of the relaxation's plans tends to the LP's fractional plan.

/** The weight of the newest slopes in the mean. */
const MEMORY = { most: 0.2, least: 0.03 };
/** The step is this share of the one that would reach the target, were the bound linear. */
const STRIDE = { first: 0.04, longest: 2, growth: 1.1, decay: 0.66, patience: 10 };
/** Steps aim past the target by this share of the first distance, or they would shrink as they near it. */
const OVERSHOOT = 0.5;

interface AscentRequest {
  readonly prices: Float64Array;
  /** The cost of the best plan, or a guess at it. */
  readonly target: number;
  isEnough(bound: number): boolean;
  /** It ends once so many steps have not closed `progress` of the distance to the target. */
  readonly window: number;
  readonly progress: number;
}

export interface Ascent {
  readonly bound: number;
  readonly prices: Float64Array;
  /** By site, the share of the relaxation's recent plans that open it. */
  readonly leanings: Float64Array;
}

/** The relaxation is left at the prices that it returns. */
export async function ascend(
  relaxation: Relaxation,
  choice: Choice,
  request: AscentRequest,
  run: Run,
): Promise<Ascent> {
  const { weights, ceilings, slopes, plan } = relaxation;
  let [prices, trial] = [request.prices.slice(), request.prices.slice()];
  let bound = relaxation.evaluate(choice, prices);
  const [direction, leanings] = [slopes.slice(), plan.slice()];
  const isBlocked = (at: number, slope: number): boolean => (slope > 0 ? prices[at] >= ceilings[at] : prices[at] <= 0);
  let [stride, failures, checked] = [STRIDE.first, 0, bound];
  const aim = request.target + OVERSHOOT * (request.target - bound);
  for (let step = 1; bound < request.target && !request.isEnough(bound) && !run.mustStop(); step++) {
    let length = 0;
    for (let at = 0; at < prices.length; at++)
      if (!isBlocked(at, direction[at])) length += weights[at] * direction[at] ** 2;
    if (length === 0) break;
    const size = (stride * (aim - bound)) / length;
    for (let at = 0; at < prices.length; at++)
      trial[at] = weights[at] && Math.max(0, Math.min(ceilings[at], prices[at] + size * direction[at]));
    const value = relaxation.evaluate(choice, trial);

    // The newest slopes get the weight that makes the mean shortest.
    let [along, own] = [0, 0];
    for (let at = 0; at < prices.length; at++) {
      if (isBlocked(at, direction[at])) continue;
      along += weights[at] * slopes[at] * direction[at];
      own += weights[at] * slopes[at] ** 2;
    }
    const share = Math.max(MEMORY.least, Math.min(MEMORY.most, (length - along) / (length - 2 * along + own) || 0));
    for (let at = 0; at < prices.length; at++) direction[at] += share * (slopes[at] - direction[at]);
    for (let site = 0; site < plan.length; site++) leanings[site] += share * (plan[site] - leanings[site]);

    if (value > bound) {
      [prices, trial, bound, failures] = [trial, prices, value, 0];
      if (along >= 0) stride = Math.min(STRIDE.longest, stride * STRIDE.growth);
    } else if (++failures % STRIDE.patience === 0) stride *= STRIDE.decay;
    if (step % request.window > 0) continue;
    if (!(bound - checked > request.progress * (request.target - checked))) break;
    checked = bound;
    await run.pause();
  }
  relaxation.evaluate(choice, prices);
  return { bound, prices, leanings };
}
