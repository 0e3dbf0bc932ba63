import { dot } from "@io/core-lp/kit";
import type { Scored } from "../state/metrics";

function isAtMost(left: Float64Array, right: Float64Array): boolean {
  for (let index = 0; index < left.length; index++) if (left[index] > right[index]) return false;
  return true;
}

/** Of the plans that it is offered, those that no other matches in every metric. Any weights have a best among them. */
export class Front {
  plans: Scored[] = [];

  /** Whether a plan is at least as good as these values in every metric. */
  covers(values: Float64Array): boolean {
    const { plans } = this;
    for (let index = 0; index < plans.length; index++) {
      const plan = plans[index];
      if (!isAtMost(plan.values, values)) continue;
      // A few plans cover nearly all others, so one that does moves ahead.
      plans[index] = plans[index >> 1];
      plans[index >> 1] = plan;
      return true;
    }
    return false;
  }

  offer(offered: Scored): void {
    if (this.covers(offered.values)) return;
    this.plans = [offered, ...this.plans.filter(({ values }) => !isAtMost(offered.values, values))];
  }

  offerAll(plans: Iterable<Scored>): void {
    for (const plan of plans) this.offer(plan);
  }

  best(weights: Float64Array): Scored | undefined {
    let [best, least]: [Scored | undefined, number] = [undefined, Infinity];
    for (const plan of this.plans) {
      const cost = dot(weights, plan.values);
      if (cost < least) [best, least] = [plan, cost];
    }
    return best;
  }
}
