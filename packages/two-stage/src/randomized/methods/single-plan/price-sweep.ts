import { combine, dot, isBinary } from "@io/core-lp/kit";
import type { Stages } from "../../../stages/stages";
import { withoutDust } from "../../dust";
import type { Movers } from "../../means/movers";
import { slopesOf } from "../../means/slopes";
import { nominalAt } from "../../reply";
import type { Game } from "../game";
import type { Contest } from "./contest";

// The best single plan in an l1 ball on a box, where each parameter multiplies at most one variable, a binary one. At
// the radius's price λ, a parameter with the slope s adds to the cost at the samples' mean
//
//   (room above the mean) · max(0, s − λ) + (room below it) · max(0, −s − λ).
//
// That is linear in the binary variable, so the best plan at a given λ is the nominal problem with other costs. Call
// its optimum g(λ). The least of λ·radius + g(λ) lies at 0 or at some |s|, as in Bertsimas and Sim's "Robust discrete
// optimization and network flows". Since g falls with λ, one solve also bounds all smaller prices.

/** A parameter's slope when its variable is 0 and when it is 1. */
interface Exposure {
  readonly parameter: number;
  readonly column: number | undefined;
  readonly slopes: readonly [number, number];
}

/** Gives nothing if the problem is not of this form. */
export function exposuresOf(stages: Stages, { isPooled }: Movers): Exposure[] | undefined {
  if (!isPooled || stages.set.ball?.norm !== "l1") return undefined;
  const slopes = slopesOf(stages).map((slope) => combine([[slope, 1]]));
  if (!slopes.every(({ terms }) => terms.length <= 1 && terms.every(([column]) => isBinary(stages.first, column))))
    return undefined;
  return slopes.map(({ constant, terms: [term] }, parameter) => ({
    parameter,
    column: term?.[0],
    slopes: [constant, constant + (term?.[1] ?? 0)],
  }));
}

/** The prices from position `from` to position `to`, at none of which g is below `least`. */
interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly least: number;
}

export async function sweepPrices(
  { stages, plans: solver, run }: Game,
  { center, support: { region } }: Movers,
  exposures: readonly Exposure[],
  contest: Contest,
): Promise<void> {
  const { first, set } = stages;
  const radius = set.ball?.radius ?? 0;
  const nominal = nominalAt(stages, center);
  const prices = Float64Array.from(new Set([0, ...exposures.flatMap(({ slopes }) => slopes.map(Math.abs))])).sort();

  /** Offers the best plan at a price, and returns a bound on g there. Values from `cutoff` on are not told apart. */
  async function solveAt(price: number, cutoff: number): Promise<number> {
    const costs = nominal.costs.slice();
    const [lower, upper] = [first.lower.slice(), first.upper.slice()];
    let { offset } = nominal;
    for (const { parameter, column, slopes } of exposures) {
      const [off, on] = slopes.map((slope) => {
        const room = Math.abs((slope > 0 ? region.upper : region.lower)[parameter] - center[parameter]);
        return Math.abs(slope) > price ? room * (Math.abs(slope) - price) : 0;
      });
      // An open end rules out the value at which a move toward it pays.
      if (Math.min(off, on) === Infinity) return Infinity;
      offset += off < Infinity ? off : on;
      if (column === undefined) continue;
      if (off === Infinity) lower[column] = 1;
      else if (on === Infinity) upper[column] = 0;
      else costs[column] = withoutDust(costs[column] + on - off, on + off);
    }
    solver.narrow({ ...first, lower, upper });
    const { plans, bound } = await solver.cheapest(costs, cutoff - offset);
    if (plans.length > 0) contest.offerPlan(plans[0], price * radius + offset + dot(costs, plans[0]));
    return offset + bound;
  }

  const boundOf = ({ from, least }: Stretch): number => prices[from] * radius + least;
  const open: Stretch[] = [{ from: 0, to: prices.length - 1, least: -Infinity }];
  let settled = Infinity;
  while (open.length > 0 && !contest.isClosed && !run.mustStop()) {
    const [{ from, to, least }] = open.splice(0, 1);
    const middle = least === -Infinity ? to : (from + to + 1) >> 1;
    const found = Math.max(least, await solveAt(prices[middle], contest.cutoff - prices[from] * radius));
    settled = Math.min(settled, prices[middle] * radius + found);
    if (from < middle) open.push({ from, to: middle - 1, least: found });
    if (middle < to) open.push({ from: middle + 1, to, least });
    open.sort((left, right) => boundOf(left) - boundOf(right) || 0);
    contest.offerBound(Math.min(settled, contest.cost, ...open.slice(0, 1).map(boundOf)));
  }
  solver.narrow(first);
}
