import { TOLERANCES } from "@io/core-lp/kit";

// Pseudo-cost branching on the sites and on the counts of their districts. The count of all sites comes first: the
// relaxation buys exactly the capacity that it needs, which no plan can.

/** 0 rounds a column down, and 1 rounds it up. */
export type Side = 0 | 1;

/** One side of a split, and how far it moves its column. */
export interface Branch {
  readonly column: number;
  readonly side: Side;
  readonly distance: number;
}

export const SIDES = [0, 1] as const;

/** At a node, at most so many columns that have never been split are tried on the LP first. */
const MOST_TRIED = 8;
/** Each column's rate begins with so many splits at the usual rate, so that one which gained nothing still counts. */
const PRIOR_SPLITS = 0.5;

export const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= TOLERANCES.feasibility;

export const branchAt = (point: Float64Array, column: number, side: Side): Branch => ({
  column,
  side,
  distance: Math.abs(side - (point[column] % 1)),
});

interface Tally {
  sum: number;
  count: number;
}

/** Learns by how much a bound rises for each unit that a column is rounded. */
export class Branching {
  /** By column and side. */
  readonly #tallies: Tally[][];
  readonly #overall: Tally[] = SIDES.map(() => ({ sum: 0, count: 0 }));

  constructor(columns: number) {
    this.#tallies = Array.from({ length: columns }, () => SIDES.map(() => ({ sum: 0, count: 0 })));
  }

  hear({ column, side, distance }: Branch, rise: number): void {
    for (const tally of [this.#tallies[column][side], this.#overall[side]]) {
      tally.sum += Math.max(0, rise) / distance;
      tally.count++;
    }
  }

  #expectedRise({ column, side, distance }: Branch): number {
    const [own, overall] = [this.#tallies[column][side], this.#overall[side]];
    const usual = overall.sum > 0 ? overall.sum / overall.count : 1;
    return (distance * (own.sum + PRIOR_SPLITS * usual)) / (own.count + PRIOR_SPLITS);
  }

  /** The column to split a fractional solution on. `riseOf` tries a branch. */
  async choose(point: Float64Array, riseOf?: (branch: Branch) => Promise<number>): Promise<number> {
    const fractional = [...this.#tallies.keys()].filter((column) => !isWhole(point[column]));
    const allSites = this.#tallies.length - 1;
    if (fractional.includes(allSites)) return allSites;
    const scoreOf = (column: number): number =>
      this.#expectedRise(branchAt(point, column, 0)) * this.#expectedRise(branchAt(point, column, 1));
    const untried = fractional.filter((column) => this.#tallies[column].some(({ count }) => count === 0));
    const tried = untried.sort((left, right) => scoreOf(right) - scoreOf(left)).slice(0, MOST_TRIED);
    const branches = tried.flatMap((column) => SIDES.map((side) => branchAt(point, column, side)));
    if (riseOf) for (const branch of branches) this.hear(branch, await riseOf(branch));
    return fractional.reduce((best, column) => (scoreOf(column) > scoreOf(best) ? column : best));
  }
}
