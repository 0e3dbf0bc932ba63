import { TOLERANCES } from "@io/core-lp/kit";
import { Flow } from "../../supply/flow";
import type { Hunt } from "./hunt";
import { NearestPoint } from "./nearest-point";
import type { Step, Steps } from "./steps";

// The best steps of an l1 ball on a box, without a MILP. The cost of shipping is supermodular in the demands, and so is
// the gain F(S) of raising the customers S to their tops.
//
// Raise them one by one in any order, and let yᵢ be what customer i adds to the gain. Then F(S) <= F(∅) + Σ over S of yᵢ
// for every S (Edmonds), and the same holds for any mean of such vectors. So F(∅) + Σ max(yᵢ, 0) is a bound, and it is
// attained at the mean of least Σ yᵢ²/sizeᵢ (Fujishige). Wolfe's method finds that mean, and each of its steps takes one
// walk, in which a single flow rises.

/** Wolfe's method gets this many walks for each step that is in doubt. */
const WALKS_PER_STEP = 20;
const QUICK_WALKS = 3;

/** The ceiling is lowered again if less than this share of the steps stayed in doubt. */
const WORTH_NARROWING = 0.8;

/**
 * Takes the steps that some best demand takes, and drops those that it does not. Returns the others. A step gains if
 * the price already passes its slope at the floor, and loses if the price at the ceiling does not.
 */
function narrow(floor: Flow, ceiling: Flow, steps: readonly Step[]): readonly Step[] | undefined {
  for (let open = steps; ; ) {
    const least = floor.prices();
    const rest = open.filter(({ customer, slope }) => least[customer] < slope);
    for (const { customer, to, slope } of open)
      if (least[customer] >= slope && !floor.raise(customer, to)) return undefined;
    if (rest.length < open.length) {
      open = rest;
      continue;
    }
    ceiling.copy(floor);
    if (!rest.every(({ customer, to }) => ceiling.raise(customer, to))) return undefined;
    const most = ceiling.prices();
    const kept = rest.filter(({ customer, slope }) => most[customer] > slope);
    if (kept.length >= WORTH_NARROWING * open.length) return kept;
    open = kept;
  }
}

/** Returns a bound on the gain. It is loose if a quick look is cut short, or if rounding has stalled the method. */
export async function maximizeSupermodular(hunt: Hunt, { base, steps: all }: Steps): Promise<number> {
  const { flow, run } = hunt;
  const floor = new Flow(hunt.lanes);
  const steps = floor.serve(base) ? narrow(floor, flow, all) : undefined;
  if (!steps) return Infinity;
  const atFloor = floor.cost - hunt.penaltyAt(floor.demand);
  const roots = Float64Array.from(steps, ({ size }) => Math.sqrt(size));
  const [least, most] = [floor.prices(), flow.prices()];
  const promise = steps.map(({ customer, slope }) => least[customer] + most[customer] - 2 * slope);
  const order = [...steps.keys()].sort((left, right) => promise[right] - promise[left]);
  const mostWalks = hunt.question.exact ? 1 + WALKS_PER_STEP * steps.length : QUICK_WALKS;
  const nearest = new NearestPoint(steps.length);
  let [best, taken, bound] = [0, [] as number[], Infinity];
  for (let walks = 0; walks < mostWalks && !run.mustStop(); walks++) {
    flow.copy(floor);
    const vertex = new Float64Array(steps.length);
    let [gain, length] = [0, 0];
    for (let place = 0; place < order.length; place++) {
      const { customer, to, size, slope } = steps[order[place]];
      const before = flow.cost;
      if (!flow.raise(customer, to)) return Infinity;
      const added = flow.cost - before - size * slope;
      vertex[order[place]] = added / roots[order[place]];
      gain += added;
      if (gain > best) [best, length] = [gain, place + 1];
    }
    if (length > 0) taken = order.slice(0, length);
    const mean = nearest.add(vertex);
    if (!mean) break;
    bound = Math.min(
      bound,
      mean.reduce((sum, value, step) => sum + Math.max(0, value) * roots[step], 0),
    );
    if (bound <= best + TOLERANCES.arithmetic * flow.cost) {
      bound = best;
      break;
    }
    if (atFloor + bound <= Math.max(atFloor + best, hunt.question.level) + hunt.question.tolerance) break;
    order.sort((left, right) => mean[right] / roots[right] - mean[left] / roots[left]);
    await run.pause();
  }
  const point = floor.demand.slice();
  for (const step of taken) point[steps[step].customer] = steps[step].to;
  await hunt.climb(point);
  return atFloor + bound;
}
