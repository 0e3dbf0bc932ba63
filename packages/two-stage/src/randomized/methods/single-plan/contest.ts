import type { Judged } from "../../judge";
import type { SinglePlan } from "../../result";
import type { Game } from "../game";

/** The best single plan so far, and a bound on all of them. No plan beats a lottery, so that begins as the lottery's. */
export class Contest implements SinglePlan {
  plan: Float64Array;
  cost: number;
  #bound: number;

  constructor(
    private readonly game: Game,
    { lottery: [{ plan }], cost }: Judged,
    private readonly changed: (single: SinglePlan) => void,
  ) {
    [this.plan, this.cost, this.#bound] = [plan, cost, game.standing.bound];
  }

  get bound(): number {
    return this.#bound >= this.cost - this.game.standing.noise ? this.cost : this.#bound;
  }

  /** Only a plan below this is worth finding. */
  get cutoff(): number {
    return this.game.standing.cutoffAt(this.cost);
  }

  get isClosed(): boolean {
    return this.game.standing.closes(this.cost, this.bound);
  }

  /** A feasible plan that costs at most this. */
  offerPlan(plan: Float64Array, cost: number): void {
    if (!(cost < this.cost) && plan !== this.plan) return;
    [this.plan, this.cost] = [plan, cost];
    this.changed(this);
  }

  offerBound(bound: number): void {
    if (!(bound > this.#bound)) return;
    this.#bound = bound;
    this.changed(this);
  }
}
