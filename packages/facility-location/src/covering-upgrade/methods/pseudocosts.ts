import { TOLERANCES } from "@io/core-lp/kit";

const ALL = -1;

/** By how much fixing a binary at 0 or at 1 has raised the bound, on average and per unit that it moved. */
export class Pseudocosts {
  readonly #seen = [0, 1].map(() => new Map<number, { readonly sum: number; readonly count: number }>());

  record(column: number, value: number, risePerUnit: number): void {
    for (const key of [column, ALL]) {
      const { sum = 0, count = 0 } = this.#seen[value].get(key) ?? {};
      this.#seen[value].set(key, { sum: sum + Math.max(0, risePerUnit), count: count + 1 });
    }
  }

  /** The product of the rises that the two branches promise. A column that is new counts as the average one. */
  score(column: number, fraction: number): number {
    return this.#seen.reduce((product, seen, value) => {
      const { sum = 1, count = 1 } = seen.get(column) ?? seen.get(ALL) ?? {};
      return product * Math.max(TOLERANCES.noise, sum / count) * Math.abs(value - fraction);
    }, 1);
  }
}
