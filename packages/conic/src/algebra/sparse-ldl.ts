import { findSupernodes, type Supernodes, WIDEST_PANEL } from "./supernodes";

// L·D·Lᵀ of a quasi-definite matrix, panel by panel. Such a matrix can be factored in any order, and the sign of each
// pivot is known beforehand (Vanderbei, 1995), so the order is chosen once, for sparsity alone.

/** A pivot below this share of the terms that made it is rounding error. */
const LOST_PIVOT = 1e-15;
/** The share that such a pivot gets instead. It damps the direction, and refinement makes up for the change. */
const REPLACED_PIVOT = 1e-14;

/** Factors matrices that share one pattern. */
export class SparseLdl {
  readonly #shape: Supernodes;
  readonly #signs: Int8Array;
  readonly #factor: Float64Array;
  readonly #pivots: Float64Array;
  /** The sum of the absolute terms of each pivot. */
  readonly #pivotSizes: Float64Array;
  /** Where each row begins in the panel at work. */
  readonly #rowPlaces: Int32Array;
  /** Rows of a panel, times the pivots. */
  readonly #weighted: Float64Array;
  readonly #permuted: Float64Array;

  /** `signs` has each node's sign. Entry `k` lies at `(first[k], second[k])` and its mirror image; repeats add up. */
  constructor(signs: readonly number[], first: readonly number[], second: readonly number[]) {
    const size = signs.length;
    this.#shape = findSupernodes(size, first, second);
    this.#signs = Int8Array.from(this.#shape.order, (node) => signs[node]);
    this.#factor = new Float64Array(this.#shape.valueStarts.at(-1) ?? 0);
    this.#pivots = new Float64Array(size);
    this.#pivotSizes = new Float64Array(size);
    this.#rowPlaces = new Int32Array(size);
    this.#weighted = new Float64Array(Math.min(size, WIDEST_PANEL) ** 2);
    this.#permuted = new Float64Array(size);
  }

  /** Factors the matrix with these entries. Fails only if told to stop. */
  factor(entries: Float64Array, mustStop: () => boolean): boolean {
    const { places, firstColumns, rowStarts, rows, valueStarts, updates } = this.#shape;
    const factor = this.#factor.fill(0);
    for (let entry = 0; entry < places.length; entry++) factor[places[entry]] += entries[entry];
    this.#pivotSizes.fill(0);
    for (let panel = 0; panel < updates.length; panel++) {
      const first = firstColumns[panel];
      const width = firstColumns[panel + 1] - first;
      if (width === WIDEST_PANEL && mustStop()) return false;
      for (let at = rowStarts[panel], place = valueStarts[panel]; at < rowStarts[panel + 1]; at++, place += width) {
        this.#rowPlaces[rows[at]] = place - first;
      }
      for (let column = first; column < first + width; column++) {
        this.#pivotSizes[column] += Math.abs(factor[this.#rowPlaces[column] + column]);
      }
      const sources = updates[panel];
      for (let at = 0; at < sources.length; at += 3) this.#subtract(sources[at], sources[at + 1], sources[at + 2]);
      this.#eliminate(panel);
    }
    return true;
  }

  /** Subtracts from the panel at work what an earlier one adds to it, whose rows `from` to `to` are its columns. */
  #subtract(source: number, from: number, to: number): void {
    const { firstColumns, rowStarts, rows, valueStarts } = this.#shape;
    const factor = this.#factor;
    const weighted = this.#weighted;
    const rowPlaces = this.#rowPlaces;
    const pivots = this.#pivots;
    const first = firstColumns[source];
    const width = firstColumns[source + 1] - first;
    const base = valueStarts[source] + from * width;
    const firstRow = rowStarts[source] + from;
    const height = rowStarts[source + 1] - firstRow;
    const columns = to - from;
    for (let j = 0; j < columns; j++) {
      for (let k = 0; k < width; k++) weighted[j * width + k] = factor[base + j * width + k] * pivots[first + k];
    }
    // Two rows meet two columns at a time, which halves the reads. What lands above the diagonal is never read.
    for (let i = 0; i < height; i += 2) {
      const hasBottom = i + 1 < height;
      const top = base + i * width;
      const bottom = hasBottom ? top + width : top;
      const topPlace = rowPlaces[rows[firstRow + i]];
      const bottomPlace = hasBottom ? rowPlaces[rows[firstRow + i + 1]] : 0;
      for (let j = 0; j < columns && j <= i; j += 2) {
        const hasFar = j + 1 < columns;
        const near = j * width;
        const far = hasFar ? near + width : near;
        let topNear = 0;
        let topFar = 0;
        let bottomNear = 0;
        let bottomFar = 0;
        for (let k = 0; k < width; k++) {
          const a = factor[top + k];
          const b = factor[bottom + k];
          const c = weighted[near + k];
          const d = weighted[far + k];
          topNear += a * c;
          topFar += a * d;
          bottomNear += b * c;
          bottomFar += b * d;
        }
        factor[topPlace + rows[firstRow + j]] -= topNear;
        if (hasBottom) factor[bottomPlace + rows[firstRow + j]] -= bottomNear;
        if (!hasFar) continue;
        factor[topPlace + rows[firstRow + j + 1]] -= topFar;
        if (hasBottom) factor[bottomPlace + rows[firstRow + j + 1]] -= bottomFar;
      }
    }
  }

  /** Factors a panel that has had all its updates. */
  #eliminate(panel: number): void {
    const { firstColumns, rowStarts, rows, valueStarts } = this.#shape;
    const factor = this.#factor;
    const weighted = this.#weighted;
    const pivots = this.#pivots;
    const first = firstColumns[panel];
    const width = firstColumns[panel + 1] - first;
    const base = valueStarts[panel];
    const height = rowStarts[panel + 1] - rowStarts[panel];
    for (let i = 0; i < height; i++) {
      const own = base + i * width;
      const row = rows[rowStarts[panel] + i];
      let taken = 0;
      let size = this.#pivotSizes[row];
      for (let j = 0; j < width && j < i; j++) {
        let rest = factor[own + j];
        for (let k = 0; k < j; k++) rest -= weighted[k] * factor[base + j * width + k];
        weighted[j] = rest;
        factor[own + j] = rest / pivots[first + j];
        taken += rest * factor[own + j];
        size += Math.abs(rest * factor[own + j]);
      }
      this.#pivotSizes[row] = size;
      if (i >= width) continue;
      const sign = this.#signs[row];
      const pivot = sign * (factor[own + i] - taken);
      pivots[row] = sign * (pivot > LOST_PIVOT * size ? pivot : Math.max(REPLACED_PIVOT * size, -pivot));
    }
  }

  /** Replaces a right side by the solution. */
  solve(vector: Float64Array): void {
    const { order, firstColumns, rowStarts, rows, valueStarts } = this.#shape;
    const factor = this.#factor;
    const x = this.#permuted;
    const panels = firstColumns.length - 1;
    for (let step = 0; step < x.length; step++) x[step] = vector[order[step]];
    for (let panel = 0; panel < panels; panel++) {
      const first = firstColumns[panel];
      const width = firstColumns[panel + 1] - first;
      const firstRow = rowStarts[panel];
      for (let i = 1, height = rowStarts[panel + 1] - firstRow; i < height; i++) {
        const own = valueStarts[panel] + i * width;
        let sum = 0;
        for (let k = 0, end = Math.min(i, width); k < end; k++) sum += factor[own + k] * x[first + k];
        x[rows[firstRow + i]] -= sum;
      }
    }
    for (let step = 0; step < x.length; step++) x[step] /= this.#pivots[step];
    for (let panel = panels - 1; panel >= 0; panel--) {
      const first = firstColumns[panel];
      const width = firstColumns[panel + 1] - first;
      const firstRow = rowStarts[panel];
      for (let i = rowStarts[panel + 1] - firstRow - 1; i > 0; i--) {
        const own = valueStarts[panel] + i * width;
        const value = x[rows[firstRow + i]];
        for (let k = 0, end = Math.min(i, width); k < end; k++) x[first + k] -= factor[own + k] * value;
      }
    }
    for (let step = 0; step < x.length; step++) vector[order[step]] = x[step];
  }
}
