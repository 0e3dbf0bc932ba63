/** One side of a split: 0 rounds a column down and 1 rounds it up, which moves it by `distance`. */
export interface Branch {
  readonly column: number;
  readonly side: 0 | 1;
  readonly distance: number;
}

/** The two sides of a split at a fractional point. */
export function branchesAt(point: ArrayLike<number>, column: number): [down: Branch, up: Branch] {
  const fraction = point[column] - Math.floor(point[column]);
  return [
    { column, side: 0, distance: fraction },
    { column, side: 1, distance: 1 - fraction },
  ];
}

/** Each column's rate begins with so many splits at the usual rate, so that one which gained nothing still counts. */
const PRIOR_SPLITS = 0.5;

const ALL_COLUMNS = -1;

/** Learns by how much a bound rises for each unit that a column is rounded. */
export class Pseudocosts {
  /** By side and column. */
  readonly #tallies = [0, 1].map(() => new Map<number, { readonly sum: number; readonly count: number }>());

  hear({ column, side, distance }: Branch, rise: number): void {
    for (const key of [column, ALL_COLUMNS]) {
      const { sum = 0, count = 0 } = this.#tallies[side].get(key) ?? {};
      this.#tallies[side].set(key, { sum: sum + Math.max(0, rise) / distance, count: count + 1 });
    }
  }

  /** Whether both sides of a column have been heard of. */
  knows(column: number): boolean {
    return this.#tallies.every((tallies) => tallies.has(column));
  }

  #expectedRise({ column, side, distance }: Branch): number {
    const [own, all] = [column, ALL_COLUMNS].map((key) => this.#tallies[side].get(key) ?? { sum: 0, count: 0 });
    const usual = all.sum > 0 ? all.sum / all.count : 1;
    return (distance * (own.sum + PRIOR_SPLITS * usual)) / (own.count + PRIOR_SPLITS);
  }

  /** The product of the rises that the two sides of a split promise. */
  score(point: ArrayLike<number>, column: number): number {
    const [down, up] = branchesAt(point, column);
    return this.#expectedRise(down) * this.#expectedRise(up);
  }
}
