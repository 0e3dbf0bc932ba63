import { type Box, branchAndBound, dot, type Explored, type Run, TOLERANCES } from "@io/core-lp/kit";
import { allowsOnePlan, type Plan } from "../../../sites/limits";
import type { Best } from "../best";
import { type Ascent, ascend } from "./ascent";
import { hasWholeShipping, isUnsplit, type Market } from "./market";
import { type Choice, Relaxation } from "./relaxation";
import { solveRemainder } from "./remainder";
import { Trials } from "./trials";

// Model (1), for one known demand. Its LP has a row for every lane, and is slow long before the problem is hard. So
// Lagrangian bounds come first: they suggest plans, settle the sites whose other choice would cost more than the best
// plan, and bound a tree over the other sites, whose leaves are transport problems. The tree gets as much work as the
// model's size warrants. If it does not end by then, what the root left open goes to HiGHS as one MILP.

const EFFORT = {
  first: { window: 20, progress: 0.2 },
  second: { window: 50, progress: 0.1 },
  root: { window: 100, progress: 0.02 },
  node: { window: 10, progress: 0.12 },
};
/** Without a plan, the ascent aims this share above the bound, or above the worth of the demand at its prices. */
const GUESS = 0.2;
const SWAPS_TRIED = 20;
/** The tree may have one node for so many lanes that the root leaves. */
const LANES_A_NODE = 4;
/** Under single sourcing each leaf is a MILP, so with fewer lanes than this, one MILP for all plans is faster. */
const FEW_LANES = 5000;

interface Node extends Box {
  readonly prices: Float64Array;
  /** It has one plan, whose bound by split shipments is known. */
  readonly isLeaf?: boolean;
}

type Tightened = Ascent & { readonly choice: Choice };

class Search {
  readonly #relaxation: Relaxation;
  readonly #trials: Trials;
  /** Whether every plan costs a whole number. */
  readonly #hasWholeCosts: boolean;
  /** No feasible plan costs this much. */
  readonly #ceiling: number;
  /** The least bound of what was ruled out. */
  #discarded = Infinity;

  constructor(
    private readonly market: Market,
    private readonly best: Best,
    private readonly run: Run,
  ) {
    const { limits, demand, costs, starts } = market;
    this.#relaxation = new Relaxation(market);
    this.#trials = new Trials(market, best, run);
    this.#hasWholeCosts = limits.costs.every(Number.isInteger) && hasWholeShipping(market);
    const dearest = demand.map((wanted, customer) => wanted && wanted * (costs[starts[customer + 1] - 1] ?? 0));
    this.#ceiling = 2 * [...limits.costs, ...dearest].reduce((sum, cost) => sum + cost) || 1;
  }

  #proven(bound: number): number {
    if (bound >= this.#ceiling) return Infinity;
    return this.#hasWholeCosts
      ? Math.max(bound, Math.ceil(bound * (1 - TOLERANCES.noise) - TOLERANCES.feasibility))
      : bound;
  }

  readonly #isClosedBy = (bound: number): boolean => this.#proven(bound) >= this.best.cost * (1 - this.best.gap / 2);

  #rulesOut(bound: number): boolean {
    if (!this.#isClosedBy(bound)) return false;
    this.#discarded = Math.min(this.#discarded, this.#proven(bound));
    return true;
  }

  #prove(bound: number): void {
    this.best.raise(Math.min(this.#proven(bound), this.#discarded, this.best.cost));
  }

  async #ascend(choice: Choice, prices: Float64Array, effort: typeof EFFORT.root): Promise<Ascent> {
    const { best } = this;
    const relaxation = this.#relaxation;
    const target = best.best
      ? best.cost
      : (1 + GUESS) * (best.bound || dot(this.market.demand, prices) || this.#ceiling);
    const ascent = await ascend(
      relaxation,
      choice,
      { ...effort, prices, target, isEnough: this.#isClosedBy },
      this.run,
    );
    const base = ascent.bound - dot(relaxation.values, relaxation.plan);
    const isHopeless = (plan: Plan): boolean => this.#isClosedBy(base + dot(relaxation.values, plan));
    if (!this.#isClosedBy(ascent.bound)) {
      for (const leanings of [ascent.leanings, relaxation.plan])
        await this.#trials.round(choice, { ...ascent, leanings }, isHopeless);
    }
    return ascent;
  }

  /** Bounds a box and settles what sites it can. Gives nothing if all of it is ruled out. */
  async #tighten(node: Node, effort: typeof EFFORT.root): Promise<Tightened | undefined> {
    const relaxation = this.#relaxation;
    const choice = relaxation.choiceIn(node);
    if (!choice) return undefined;
    const ascent = await this.#ascend(choice, node.prices, effort);
    if (effort !== EFFORT.node) this.#prove(ascent.bound);
    if (effort === EFFORT.root && !this.#isClosedBy(ascent.bound))
      await this.#trials.improve(relaxation, choice, ascent.prices, SWAPS_TRIED);
    if (this.#rulesOut(ascent.bound)) return undefined;
    const [lower, upper, rises] = [node.lower.slice(), node.upper.slice(), relaxation.flipCosts(choice)];
    for (const site of choice.free)
      if (this.#rulesOut(ascent.bound + rises[site])) lower[site] = upper[site] = relaxation.plan[site];
    const narrowed = relaxation.choiceIn({ lower, upper });
    return narrowed && { ...ascent, choice: narrowed };
  }

  /** By lane, whether an answer in the box that beats the best one could use it. */
  #usefulLanes({ choice, prices }: Tightened): Uint8Array {
    const { network, demand, lanes, sites, customers, costs } = this.market;
    const relaxation = this.#relaxation;
    const [bound, rises] = [relaxation.evaluate(choice, prices), relaxation.flipCosts(choice)];
    const useful = new Uint8Array(network.lanes.values.length);
    lanes.forEach((lane, offer) => {
      const [site, customer] = [sites[offer], customers[offer]];
      if (lane < 0 || !choice.upper[site]) return;
      const loss = demand[customer] * Math.max(0, costs[offer] + relaxation.surcharges[site] - prices[customer]);
      useful[lane] = Number(
        !isUnsplit(this.market) || !this.#rulesOut(bound + loss + (relaxation.plan[site] ? 0 : rises[site])),
      );
    });
    return useful;
  }

  #solveRemainder(part: Tightened, elsewhere: number): Promise<number> {
    const onBound = (bound: number): void => this.#prove(Math.min(bound, elsewhere));
    const remainder = { ...part.choice, lanes: this.#usefulLanes(part), cutoff: this.best.cost, onBound };
    return solveRemainder(this.market, remainder, this.best, this.run);
  }

  async #explore(node: Node, known: number, elsewhere: number): Promise<Explored<Node>> {
    this.run.iterations++;
    this.#prove(Math.min(known, elsewhere));
    await this.run.pause();
    if (!node.isLeaf && allowsOnePlan(node)) {
      const needsSuppliers = this.market.singleSource && !this.market.isAmple;
      return {
        bound: await this.#trials.boundOn(node.lower, node.prices),
        children: needsSuppliers ? [{ ...node, isLeaf: true }] : [],
      };
    }
    const part = await this.#tighten(node, EFFORT.node);
    if (!part) return { bound: Infinity, children: [] };
    if (node.isLeaf) return { bound: await this.#solveRemainder(part, elsewhere), children: [] };
    const { bound, prices, leanings, choice } = part;
    const { lower, upper, free } = choice;
    if (free.length === 0) return { bound, children: [{ lower, upper, prices }] };
    const doubt = (site: number): number => leanings[site] * (1 - leanings[site]);
    const site = free.reduce((most, other) => (doubt(other) > doubt(most) ? other : most));
    const children = [
      { lower: lower.with(site, 1), upper, prices },
      { lower, upper: upper.with(site, 0), prices },
    ];
    return { bound, children: leanings[site] > 1 / 2 ? children.reverse() : children };
  }

  /** A few steps give a first answer, and that a target for a good one. The root's whole effort may follow. */
  async begin(isThorough: boolean): Promise<Tightened | undefined> {
    const { limits, demand, costs, starts } = this.market;
    // A customer's second offer is the highest price that pays no two sites.
    const prices = this.#relaxation.weights.map((_, at) =>
      demand[at] ? (costs[Math.min(starts[at] + 1, starts[at + 1] - 1)] ?? 0) : 0,
    );
    // With every site open few are full, so that plan is the quickest to ship.
    if (this.run.timeLimit < Infinity) await this.#trials.boundOn(Float64Array.from(limits.upper), prices);
    let part = await this.#tighten({ ...limits, prices }, EFFORT.first);
    part &&= await this.#tighten({ ...part.choice, prices: part.prices }, EFFORT.second);
    for (let cost = NaN; isThorough && part && cost !== this.best.cost && !this.run.mustStop(); ) {
      cost = this.best.cost;
      part = await this.#tighten({ ...part.choice, prices: part.prices }, EFFORT.root);
    }
    return part;
  }

  async solve(): Promise<void> {
    const { market, best, run } = this;
    const root = await this.begin(true);
    if (!root) return this.#prove(Infinity);
    const lanes = this.#usefulLanes(root).reduce((sum, isUseful) => sum + isUseful, 0);
    if (best.best && (market.isAmple || !market.singleSource || lanes > FEW_LANES)) {
      let nodes = lanes / LANES_A_NODE;
      const bound = await branchAndBound<Node>(run, {
        root: { ...root.choice, prices: root.prices },
        explore: (node, known, elsewhere) => this.#explore(node, known, elsewhere),
        isClosedBy: (least) => nodes-- < 0 || this.#isClosedBy(least),
      });
      this.#prove(bound);
      if (this.#isClosedBy(bound)) return;
    }
    if (!run.mustStop()) this.#prove(await this.#solveRemainder(root, Infinity));
  }
}

export const searchKnown = (market: Market, best: Best, run: Run): Promise<void> =>
  new Search(market, best, run).solve();

/** Offers a good answer, if one is quick to find. */
export async function guessKnown(market: Market, best: Best, run: Run): Promise<void> {
  await new Search(market, best, run).begin(false);
}
