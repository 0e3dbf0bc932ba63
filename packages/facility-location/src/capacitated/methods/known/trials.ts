import { dot, type Run } from "@io/core-lp/kit";
import { howBreaksLimits, type Plan } from "../../../sites/limits";
import { Transport } from "../../../supply/transport";
import { sharesOfAmounts, unitCosts } from "../../shares/shares";
import type { Best } from "../best";
import { type Ascent, ascend } from "./ascent";
import type { Market } from "./market";
import { roundToOneSupplier } from "./one-supplier";
import { type Choice, Relaxation } from "./relaxation";

/** Plans that are remembered. Past this, the memory starts anew. */
const MOST_KEPT = 50_000;

/** A plan gets this much ascent before its transport problem, which takes as long as hundreds of steps. */
const GLANCE = { window: 10, progress: 0.25 };

/** Values plans, and offers each as an answer. */
export class Trials {
  readonly #bounds = new Map<string, number>();
  readonly #relaxation: Relaxation;
  readonly #transport: Transport;

  constructor(
    private readonly market: Market,
    private readonly best: Best,
    private readonly run: Run,
  ) {
    this.#relaxation = new Relaxation(market);
    this.#transport = new Transport(market.network, run);
  }

  /** As `boundOn`, but nothing if the run must stop. */
  async #examine(plan: Plan, prices: Float64Array): Promise<number | undefined> {
    const { market, best, run } = this;
    const { network, demand, limits, isAmple } = market;
    const choice = !howBreaksLimits(limits, plan) && this.#relaxation.choiceIn({ lower: plan, upper: plan });
    if (!choice) return Infinity;
    if (best.best && !isAmple) {
      const request = { ...GLANCE, prices, target: best.cost, isEnough: (bound: number) => bound >= best.cost };
      const { bound } = await ascend(this.#relaxation, choice, request, run);
      if (bound >= best.cost) return bound;
    }
    const shipped = await this.#transport.ship(plan, demand);
    if (typeof shipped === "string") return shipped === "short" ? Infinity : undefined;
    const fixedCost = dot(limits.costs, plan);
    if (fixedCost + shipped.cost < best.cost) {
      const split = sharesOfAmounts(network, demand, shipped.amounts);
      const shares = market.singleSource && !isAmple ? roundToOneSupplier(market, plan, split) : split;
      if (shares) best.offer({ plan, shares, cost: fixedCost + dot(unitCosts(network, shares), demand) });
    }
    return fixedCost + shipped.cost;
  }

  /**
   * A plan's cost with split shipments, or a bound on it that is no better than the best answer. It is infinite if the
   * plan is not feasible, and 0 if the run must stop. `prices` are those of a plan like it.
   */
  async boundOn(plan: Plan, prices: Float64Array): Promise<number> {
    const key = plan.reduce((text, isOpen, site) => (isOpen ? `${text} ${site}` : text), "");
    const bound = this.#bounds.get(key) ?? (await this.#examine(plan, prices));
    if (this.#bounds.size >= MOST_KEPT) this.#bounds.clear();
    if (bound !== undefined) this.#bounds.set(key, bound);
    return bound ?? 0;
  }

  /** The first `size` sites of a ranking, and then those that a customer without any open offer needs most. */
  #planFrom({ lower }: Choice, ranking: readonly number[], size: number): Plan {
    const { demand, starts, sites, nowhere } = this.market;
    const plan = lower.slice();
    for (const site of ranking.slice(0, size)) plan[site] = 1;
    const ranks = new Map(ranking.map((site, rank) => [site, rank]));
    for (let customer = 0; customer < demand.length; customer++) {
      const offered = sites.subarray(starts[customer], starts[customer + 1]);
      if (offered.some((site) => site === nowhere || plan[site])) continue;
      const rank = offered.reduce((least, site) => Math.min(least, ranks.get(site) ?? Infinity), Infinity);
      if (rank < Infinity) plan[ranking[rank]] = 1;
    }
    return plan;
  }

  /** Tries the sites that the relaxation leans to, and while they are short of capacity, more of them. */
  async round(choice: Choice, { leanings, prices }: Ascent, isHopeless: (plan: Plan) => boolean): Promise<void> {
    const ranking = choice.free.toSorted((left, right) => leanings[right] - leanings[left]);
    const likely = ranking.filter((site) => leanings[site] > 1 / 2).length;
    for (let size = Math.max(choice.fewest, Math.min(choice.most, likely)), step = 1; ; step *= 2) {
      const plan = this.#planFrom(choice, ranking, size);
      if (isHopeless(plan) || (await this.boundOn(plan, prices)) < Infinity || size === choice.most) return;
      size = Math.min(choice.most, size + step);
    }
  }

  /** Opens, closes or swaps sites of the best plan while that pays, trying first what the relaxation values most. */
  async improve({ values }: Relaxation, { free }: Choice, prices: Float64Array, tries: number): Promise<void> {
    const { best, run } = this;
    const none = -1;
    for (let start = best.best; start; start = best.best === start ? undefined : best.best) {
      const { plan } = start;
      const [leaving, entering] = [1, 0].map((isOpen) => {
        const sites = free.filter((site) => plan[site] === isOpen);
        return [
          none,
          ...sites.sort((left, right) => (values[left] - values[right]) * (isOpen ? -1 : 1)).slice(0, tries),
        ];
      });
      const moves = leaving
        .flatMap((out) => entering.map((into) => ({ out, into, rise: (values[into] ?? 0) - (values[out] ?? 0) })))
        .sort((left, right) => left.rise - right.rise);
      for (const { out, into } of moves.slice(0, tries)) {
        if (best.best !== start || run.mustStop()) break;
        await this.boundOn(
          plan.map((isOpen, site) => (site === out ? 0 : site === into ? 1 : isOpen)),
          prices,
        );
      }
    }
  }
}
