import { multiply, type SparseMatrix, transpose } from "@io/core-lp/kit";
import type { SiteLimits } from "../../../sites/limits";
import { keepPairs } from "../../../sites/pairs";

/** The rows of the limits over the free sites, with a price for each. */
export class RowPrices {
  readonly prices: Float64Array;
  /** By site, the sum of its coefficients' sizes, once each row's mean size is scaled to 1. */
  readonly sizeBySite: Float64Array;
  readonly #rows: SparseMatrix;
  readonly #least: Float64Array;
  readonly #most: Float64Array;
  readonly #steps: Float64Array;

  constructor({ rows: given, lower, upper, rowLower, rowUpper }: SiteLimits, start: Float64Array) {
    const rows = keepPairs(given, (entry) => lower[given.indices[entry]] < upper[given.indices[entry]]);
    const settled = multiply(given, lower);
    const absolute = { ...rows, values: rows.values.map(Math.abs) };
    const sizes = multiply(absolute, upper);
    const scales = sizes.map((size, row) => size && (rows.starts[row + 1] - rows.starts[row]) / size);
    this.prices = start.slice();
    this.sizeBySite = multiply(transpose(absolute, lower.length), scales);
    this.#rows = rows;
    this.#least = rowLower.map((side, row) => side - settled[row]);
    this.#most = rowUpper.map((side, row) => side - settled[row]);
    this.#steps = sizes.map((size, row) => size && scales[row] / size);
  }

  /** Moves each price by how far the `openings` pass its row, charges the `profits`, and returns Σ price · side. */
  move(openings: Float64Array, pace: number, profits: Float64Array): number {
    const { starts, indices, values } = this.#rows;
    const { prices } = this;
    let part = 0;
    for (let row = 0; row < prices.length; row++) {
      const step = pace * this.#steps[row];
      if (step === 0) {
        prices[row] = 0;
        continue;
      }
      let activity = 0;
      for (let entry = starts[row]; entry < starts[row + 1]; entry++)
        activity += values[entry] * openings[indices[entry]];
      const above = prices[row] + step * (activity - this.#most[row]);
      const price = above > 0 ? above : Math.min(0, prices[row] + step * (activity - this.#least[row]));
      prices[row] = price;
      if (price === 0) continue;
      part += price * (price > 0 ? this.#most[row] : this.#least[row]);
      for (let entry = starts[row]; entry < starts[row + 1]; entry++) profits[indices[entry]] -= price * values[entry];
    }
    return part;
  }
}
