import { TOLERANCES } from "@io/core-lp/kit";

// Pseudo-cost branching. The count of open sites comes first: the relaxation buys exactly the capacity that it needs,
// which no plan can, and splitting on one site only moves the fraction to the next.

/** One side of a split, and how far it moves its column. */
export interface Branch {
  readonly column: number;
  readonly side: 0 | 1;
  readonly distance: number;
}

export const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= TOLERANCES.feasibility;

/** Learns what it costs to round each column down (side 0) and up (side 1). */
export class Branching {
  readonly #sums: Float64Array[];
  readonly #counts: Float64Array[];
  readonly #overall = [0, 1].map(() => ({ sum: 0, count: 0 }));

  constructor(private readonly sites: number) {
    this.#sums = [0, 1].map(() => new Float64Array(sites));
    this.#counts = [0, 1].map(() => new Float64Array(sites));
  }

  hear({ column, side, distance }: Branch, rise: number): void {
    if (column >= this.sites) return;
    this.#sums[side][column] += rise / distance;
    this.#counts[side][column]++;
    this.#overall[side].sum += rise / distance;
    this.#overall[side].count++;
  }

  #rate(site: number, side: number): number {
    const { sum, count } = this.#overall[side];
    const usual = sum > 0 ? sum / count : 1;
    // A share of the usual rate keeps a site in the running whose first splits gained nothing.
    return (this.#sums[side][site] + usual / 2) / (this.#counts[side][site] + 1 / 2);
  }

  /** The column to split a solution on, or nothing if it is a plan. */
  choose(point: Float64Array): number | undefined {
    let [chosen, highest] = [-1, -1];
    for (let site = 0; site < this.sites; site++) {
      if (isWhole(point[site])) continue;
      const score = point[site] * this.#rate(site, 0) * (1 - point[site]) * this.#rate(site, 1);
      if (score > highest) [chosen, highest] = [site, score];
    }
    return chosen < 0 ? undefined : isWhole(point[this.sites]) ? chosen : this.sites;
  }
}
