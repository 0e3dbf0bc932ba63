import { commonStep, dot, type Run, TOLERANCES } from "@io/core-lp/kit";
import type { Cover } from "./cover";
import { Greedy } from "./greedy";

/** The share of a step of cost that is left for the engine's error in a bound. */
const STEP_MARGIN = 0.01;
/** A step of cost is of use only if no plan has more than this many. */
const MOST_STEPS = 1e7;

/** A number of which every cost is a multiple, or 0. */
function costStep(costs: Float64Array): number {
  const step = commonStep(costs);
  return costs.reduce((sum, cost) => sum + Math.abs(cost), 0) <= MOST_STEPS * step ? step : 0;
}

/** The cheapest safe plan known, and what a search must do to beat it. Costs here leave out the cover's offset. */
export class BestPlan {
  plan: Uint8Array;
  cost: number;
  onBetter: (plan: Uint8Array) => void = () => {};
  readonly greedy: Greedy;
  readonly #cover: Cover;
  readonly #gap: number;
  readonly #step: number;

  /** `plan` must be safe. */
  constructor(cover: Cover, plan: Uint8Array, gap: number, run: Run) {
    this.plan = plan;
    this.cost = dot(cover.costs, plan);
    this.greedy = new Greedy(cover, run);
    this.#cover = cover;
    // The default gap saves no time, and closing it leaves the user a bound that equals the answer.
    this.#gap = gap > TOLERANCES.gap ? gap - TOLERANCES.noise : 0;
    this.#step = costStep(cover.costs);
  }

  /** Only plans that cost less than this are worth finding. */
  get cutoff(): number {
    const wanted = this.cost - this.#gap * Math.abs(this.cost + this.#cover.offset);
    return this.#step === 0 ? wanted : this.roundUp(wanted, TOLERANCES.noise) - (1 - 2 * STEP_MARGIN) * this.#step;
  }

  /** A bound raised to the next cost that a plan can have. */
  roundUp(bound: number, margin = STEP_MARGIN): number {
    return this.#step === 0 ? bound : Math.ceil(bound / this.#step - margin) * this.#step;
  }

  /** The sites of a model's point, rounded. */
  planAt(point: Float64Array): Uint8Array {
    return this.plan.map((_, site) => Math.round(point[site]));
  }

  /** Takes a safe plan if it is cheaper. */
  offer(plan: Uint8Array): void {
    const cost = dot(this.#cover.costs, plan);
    if (cost >= this.cost) return;
    [this.plan, this.cost] = [plan, cost];
    this.onBetter(plan);
  }

  /** Looks for a cheaper plan near the best one. */
  improve(): Promise<void> {
    return this.greedy.improve(this.plan, (plan) => this.offer(plan));
  }

  /** Offers a safe plan made from any plan. */
  offerRepaired(plan: Uint8Array): void {
    const repaired = this.greedy.repair(plan);
    if (repaired) this.offer(repaired);
  }
}
