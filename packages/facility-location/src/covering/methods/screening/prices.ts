import { multiply, type SparseMatrix, transpose } from "@io/core-lp/kit";
import { coveredAt, sharesAt, utmostCovered, weighGroups } from "../coverage";
import { type Frame, meanOfLines, type Tangents, tangentsAt } from "../frame";
import { turnedLines } from "./lines";
import type { Part } from "./part";
import { RowPrices } from "./row-prices";

// A bound that needs no LP solver. Rising lines above the scenarios' utilities give each group a weight w_g. Put a
// price λ_g in [0, w_g] on each group, and μ_r on each row B_r y of the limits. Then a site earns
// profit_l = Σ_{g of l} λ_g - Σ_r μ_r B_rl, and for every plan y within the limits
//
//   Σ_g w_g min(1, Σ_{l covers g} y_l)  <=  Σ_g (w_g - λ_g) + Σ_r μ_r side_r + Σ_l profit_l y_l
//
// where side_r is the row's upper side if μ_r > 0, and else its lower one. Any lines and prices give a true bound. The
// prices near those of the relaxation by the primal-dual method of Chambolle and Pock with diagonal step sizes, at two
// passes over the pairs for a step. The lines are turned every few steps.

/** Shortens the steps of the prices, and lengthens those of the openings. */
const BALANCE = 0.5;

export class PriceSearch {
  /** The least bound so far. */
  bound = Infinity;
  /** By free site, a bound on the plans that open it, and on those that close it. */
  readonly ifOpen: Float64Array;
  readonly ifClosed: Float64Array;
  readonly free: readonly number[];
  /** It holds the point reached, whose openings near the optimum of the relaxation. */
  part: Part;
  /** By site, the weight of its groups. */
  reach!: Float64Array;
  #weights!: Float64Array;
  #utmost: Float64Array | undefined;
  #offset!: number;
  #meanReach!: number;
  #siteSteps!: Float64Array;
  readonly #groupsBySite: SparseMatrix;
  readonly #rows: RowPrices;
  readonly #profits: Float64Array;
  /** The openings, carried on by their last step. */
  readonly #ahead: Float64Array;

  constructor(part: Part) {
    const { limits, groups } = part.coverage;
    const { lower, upper } = limits;
    const openings = part.openings.map((opening, site) => Math.min(upper[site], Math.max(lower[site], opening)));
    this.#rows = new RowPrices(limits, part.rowPrices);
    this.part = { ...part, openings, groupPrices: part.groupPrices.slice(), rowPrices: this.#rows.prices };
    this.free = [...lower.keys()].filter((site) => lower[site] < upper[site]);
    [this.ifOpen, this.ifClosed, this.#profits] = [0, 1, 2].map(() => new Float64Array(lower.length).fill(Infinity));
    this.#ahead = openings.slice();
    this.#groupsBySite = transpose(groups, lower.length);
    this.#weigh(part.lines);
  }

  #weigh(lines: Tangents): void {
    const { coverage } = this.part;
    this.part = { ...this.part, lines };
    this.#offset = meanOfLines(coverage, lines, coverage.baselines);
    this.#weights = weighGroups(coverage, lines.slopes);
    this.reach = multiply(this.#groupsBySite, this.#weights);
    const meanReach = this.reach.reduce((sum, each) => sum + each, 0) / (this.free.length || 1);
    this.#meanReach = meanReach;
    this.#siteSteps = this.reach.map(
      (reach, site) => 1 / (BALANCE * (reach + meanReach * this.#rows.sizeBySite[site] || 1)),
    );
  }

  /** Turns the lines toward the tangents at the openings, if they pass the utility there by more than `slack`. */
  turnLines(frame: Frame, slack: number): boolean {
    const { coverage, lines, openings } = this.part;
    if (coverage.utility.isLinear) return false;
    const covers = coveredAt(coverage, sharesAt(coverage, openings));
    const tangents = tangentsAt(frame, covers);
    if (meanOfLines(coverage, lines, covers) - meanOfLines(coverage, tangents, covers) <= slack) return false;
    this.#utmost ??= utmostCovered(coverage);
    this.#weigh(turnedLines(coverage, frame, lines, covers, this.#utmost));
    return true;
  }

  /** Moves the groups' prices, adds them to the profits, and returns Σ (weight - price). */
  #priceGroups(): number {
    const { coverage, groupPrices } = this.part;
    const { starts, indices } = coverage.groups;
    const weights = this.#weights;
    const profits = this.#profits;
    const ahead = this.#ahead;
    let rest = 0;
    for (let group = 0; group < weights.length; group++) {
      const from = starts[group];
      const to = starts[group + 1];
      let load = 0;
      for (let entry = from; entry < to; entry++) load += ahead[indices[entry]];
      const moved = groupPrices[group] + (BALANCE * weights[group] * (1 - load)) / (to - from);
      // A single site's load never passes 1, so the full price is always the best.
      const price = to - from === 1 ? weights[group] : Math.min(weights[group], Math.max(0, moved));
      groupPrices[group] = price;
      rest += weights[group] - price;
      if (price > 0) for (let entry = from; entry < to; entry++) profits[indices[entry]] += price;
    }
    return rest;
  }

  step(): void {
    const { openings } = this.part;
    const profits = this.#profits.fill(0);
    let bound = this.#offset + this.#rows.move(this.#ahead, BALANCE * this.#meanReach, profits) + this.#priceGroups();
    for (const site of this.free) bound += Math.max(0, profits[site]);
    this.bound = Math.min(this.bound, bound);
    for (const site of this.free) {
      this.ifOpen[site] = Math.min(this.ifOpen[site], bound + Math.min(0, profits[site]));
      this.ifClosed[site] = Math.min(this.ifClosed[site], bound - Math.max(0, profits[site]));
      const next = Math.min(1, Math.max(0, openings[site] + this.#siteSteps[site] * profits[site]));
      this.#ahead[site] = 2 * next - openings[site];
      openings[site] = next;
    }
  }
}
