import { type Box, dot, largestMagnitude, rowOf, TOLERANCES } from "@io/core-lp/kit";
import type { Market } from "./market";

// The Lagrangian relaxation of model (1). With a price uᵢ <= penaltyᵢ on each unit of demand, no plan costs less than
//
//   Σ dᵢ·uᵢ + min over x of Σ valueⱼ·xⱼ,     valueⱼ = fixedCostⱼ − max { Σ (uᵢ − costᵢⱼ)·zᵢⱼ : zᵢⱼ <= dᵢ, Σᵢ zᵢⱼ <= capacityⱼ }
//
// Each site solves a continuous knapsack, and x need only keep the limits on the number of open sites. Any other limit
// has a price too, after those of the customers. At the best prices this is at least the LP bound with every zᵢⱼ <= dᵢ·xⱼ.

/** A box, with its undecided sites and how many of them can open. */
export interface Choice extends Box {
  readonly free: readonly number[];
  readonly fewest: number;
  readonly most: number;
}

/** A limit `weights·x <= side`, whose largest weight is 1 in size. */
interface Side {
  readonly weights: Float64Array;
  readonly side: number;
}

function sidesOf({ limits }: Market): Side[] {
  return limits.rowKeys.flatMap((_, row) => {
    const { indices, values, lower, upper } = rowOf(limits, row);
    const [weights, size] = [new Float64Array(limits.ids.length), largestMagnitude(values) || 1];
    for (let entry = 0; entry < indices.length; entry++) weights[indices[entry]] = values[entry] / size;
    const both = [
      { weights, side: upper / size },
      { weights: weights.map((weight) => -weight), side: -lower / size },
    ];
    return both.filter(({ side }) => side < Infinity);
  });
}

export class Relaxation {
  /** By price: how much a unit of it counts, and how high it may go. */
  readonly weights: Float64Array;
  readonly ceilings: Float64Array;
  /** These describe the last `evaluate`. By site: its value, what a unit of its capacity is worth, and if it opens. */
  readonly values: Float64Array;
  readonly surcharges: Float64Array;
  readonly plan: Float64Array;
  /** By price, the share of its demand that is not served, or by how much its limit is passed. */
  readonly slopes: Float64Array;
  /** The undecided sites, the best first. */
  ranked: number[] = [];
  readonly #sides: Side[];
  readonly #priced: Side[];
  readonly #mustServe: number;
  /** Listed by site up to `#ends`, the customers that would pay more than a lane costs, and by how much a unit. */
  readonly #bidders: Int32Array;
  readonly #margins: Float64Array;
  readonly #ends: Int32Array;
  /** By site, the share of its last bidder that fits. */
  readonly #lastShares: Float64Array;

  constructor(readonly market: Market) {
    const { demand, nowhere, costs, network } = market;
    this.#sides = sidesOf(market);
    this.#priced = this.#sides.filter(({ weights }) => weights.some((weight) => weight !== weights[0]));
    const typical = demand.reduce((sum, wanted) => sum + wanted, 0) / nowhere;
    this.weights = Float64Array.from([...demand, ...this.#priced.map(() => typical)]);
    this.ceilings = this.weights.map((_, price) => network.penalties[price] ?? Infinity);
    this.slopes = new Float64Array(this.weights.length);
    [this.values, this.surcharges, this.plan, this.#lastShares] = [0, 1, 2, 3].map(() => new Float64Array(nowhere));
    [this.#bidders, this.#margins] = [new Int32Array(costs.length), new Float64Array(costs.length)];
    this.#ends = new Int32Array(nowhere + 1);
    this.#mustServe = demand.reduce((sum, wanted, at) => sum + (network.penalties[at] < Infinity ? 0 : wanted), 0);
  }

  /** Gives nothing if no plan of the box can keep some limit, or has enough capacity. */
  choiceIn({ lower, upper }: Box): Choice | undefined {
    const { capacities } = this.market;
    const free = [...lower.keys()].filter((site) => lower[site] < upper[site]);
    let lack = lower.reduce((left, isOpen, site) => left - (isOpen && capacities[site]), this.#mustServe);
    let [fewest, most] = [0, free.length];
    const largest = Float64Array.from(free, (site) => -capacities[site]).sort();
    while (lack > TOLERANCES.noise * this.#mustServe) lack += largest[fewest++] ?? -Infinity;
    for (const { weights, side } of this.#sides) {
      // With so many open, a limit is easiest to keep with the lightest sites.
      const room = side - dot(weights, lower) + TOLERANCES.feasibility;
      const lightest = Float64Array.from(free, (site) => weights[site]).sort();
      let [sum, first, last] = [0, Infinity, -1];
      for (let count = 0; count <= free.length; sum += lightest[count++])
        if (sum <= room) [first, last] = [Math.min(first, count), count];
      [fewest, most] = [Math.max(fewest, first), Math.min(most, last)];
    }
    return fewest <= most ? { lower, upper, free, fewest, most } : undefined;
  }

  /** Keeps the bidders that fit, by quickselect, and returns the margin of the last. They must not all fit. */
  #fill(site: number): number {
    const { demand, capacities, siteStarts } = this.market;
    const [bidders, margins] = [this.#bidders, this.#margins];
    let [low, high, room] = [siteStarts[site], this.#ends[site] - 1, capacities[site]];
    while (low < high) {
      const pivot = margins[(low + high) >> 1];
      let [left, right] = [low - 1, high + 1];
      for (;;) {
        while (margins[++left] > pivot);
        while (margins[--right] < pivot);
        if (left >= right) break;
        const [bidder, margin] = [bidders[left], margins[left]];
        bidders[left] = bidders[right];
        margins[left] = margins[right];
        bidders[right] = bidder;
        margins[right] = margin;
      }
      let load = 0;
      for (let bid = low; bid <= right; bid++) load += demand[bidders[bid]];
      if (load > room) high = right;
      else {
        room -= load;
        low = right + 1;
      }
    }
    this.#ends[site] = low + 1;
    this.#lastShares[site] = Math.min(1, room / demand[bidders[low]]);
    return margins[low];
  }

  #valueSites({ upper }: Box, prices: Float64Array): void {
    const { demand, capacities, starts, sites, costs, siteStarts, nowhere, limits } = this.market;
    const [bidders, margins, ends] = [this.#bidders, this.#margins, this.#ends];
    ends.set(siteStarts.subarray(0, nowhere + 1));
    for (let customer = 0; customer < demand.length; customer++) {
      const [price, end] = [prices[customer], starts[customer + 1]];
      for (let offer = starts[customer]; offer < end && costs[offer] < price; offer++) {
        const bid = ends[sites[offer]]++;
        bidders[bid] = customer;
        margins[bid] = price - costs[offer];
      }
    }
    for (let site = 0; site < nowhere; site++) {
      if (!upper[site]) continue;
      let [load, gain] = [0, 0];
      if (capacities[site] < Infinity)
        for (let bid = siteStarts[site]; bid < ends[site]; bid++) load += demand[bidders[bid]];
      this.#lastShares[site] = 1;
      const surcharge = load > capacities[site] ? this.#fill(site) : 0;
      for (let bid = siteStarts[site]; bid < ends[site]; bid++)
        gain += demand[bidders[bid]] * (margins[bid] - surcharge);
      this.surcharges[site] = surcharge;
      this.values[site] = limits.costs[site] - gain - (surcharge && surcharge * capacities[site]);
    }
  }

  /** The bound at these prices. */
  evaluate(choice: Choice, prices: Float64Array): number {
    const { demand, siteStarts } = this.market;
    const { values, plan, slopes, weights } = this;
    this.#valueSites(choice, prices);
    let bound = dot(demand, prices);
    this.#priced.forEach((limit, index) => {
      const price = weights[demand.length + index] * prices[demand.length + index];
      bound -= price * limit.side;
      for (let site = 0; site < values.length; site++)
        if (choice.upper[site]) values[site] += price * limit.weights[site];
    });
    this.ranked = choice.free.toSorted((left, right) => values[left] - values[right]);
    plan.set(choice.lower);
    this.ranked.forEach((site, rank) => {
      plan[site] = Number(rank < choice.fewest || (rank < choice.most && values[site] < 0));
    });
    slopes.fill(1);
    for (let site = 0; site < plan.length; site++) {
      if (!plan[site]) continue;
      bound += values[site];
      const last = this.#ends[site] - 1;
      for (let bid = siteStarts[site]; bid <= last; bid++)
        slopes[this.#bidders[bid]] -= bid < last ? 1 : this.#lastShares[site];
    }
    this.#priced.forEach((limit, index) => {
      slopes[demand.length + index] = dot(limit.weights, plan) - limit.side;
    });
    return bound;
  }

  /** By undecided site, how far the last bound rises if the site is opened where it was closed, or the other way. */
  flipCosts({ fewest, most }: Choice): Float64Array {
    const { values, plan, ranked } = this;
    const opened = ranked.filter((site) => plan[site]).length;
    const [worstIn, bestOut] = [values[ranked[opened - 1]] ?? -Infinity, values[ranked[opened]] ?? Infinity];
    const rises = new Float64Array(plan.length);
    for (const site of ranked) {
      rises[site] = plan[site]
        ? (opened > fewest ? Math.min(0, bestOut) : bestOut) - values[site]
        : values[site] - (opened < most ? Math.max(0, worstIn) : worstIn);
    }
    return rises;
  }
}
