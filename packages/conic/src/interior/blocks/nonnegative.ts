import type { SparseMatrix } from "@io/core-lp/kit";
import { type Block, declareClique, type Pattern } from "./block";

/** A longer row is kept, so that the order of elimination can decide when its columns meet. */
const LONGEST_CONDENSED_ROW = 4;

/** The inequalities, where H is the diagonal `s / z`. */
export class NonnegativeBlock implements Block {
  readonly degree: number;
  readonly #matrix: SparseMatrix;
  readonly #from: number;
  readonly #to: number;
  readonly #condensed: number[] = [];
  readonly #kept: number[] = [];
  #s: Float64Array = new Float64Array();
  #z = this.#s;
  #ds = this.#s;
  #dz = this.#s;

  constructor(matrix: SparseMatrix, from: number, size: number) {
    this.degree = size;
    this.#matrix = matrix;
    this.#from = from;
    this.#to = from + size;
    for (let row = from; row < this.#to; row++) {
      const length = matrix.starts[row + 1] - matrix.starts[row];
      (length > LONGEST_CONDENSED_ROW ? this.#kept : this.#condensed).push(row);
    }
  }

  declare(pattern: Pattern): void {
    const { starts, indices } = this.#matrix;
    for (const row of this.#condensed) declareClique(pattern, indices.subarray(starts[row], starts[row + 1]));
    for (const row of this.#kept) declareClique(pattern, [pattern.keepRow(row)]);
  }

  start(sides: Float64Array, s: Float64Array, z: Float64Array): void {
    for (let row = this.#from; row < this.#to; row++) {
      s[row] = Math.max(1, sides[row]);
      z[row] = 1 / s[row];
    }
  }

  rescale(s: Float64Array, z: Float64Array): boolean {
    this.#s = s;
    this.#z = z;
    for (let row = this.#from; row < this.#to; row++) if (!(s[row] > 0 && z[row] > 0)) return false;
    return true;
  }

  fill(entries: Float64Array, from: number): number {
    const { starts, values } = this.#matrix;
    let at = from;
    for (const row of this.#condensed) {
      const weight = this.#z[row] / this.#s[row];
      for (let i = starts[row]; i < starts[row + 1]; i++) {
        for (let j = starts[row]; j <= i; j++) entries[at++] = weight * values[i] * values[j];
      }
    }
    for (const row of this.#kept) entries[at++] = -this.#s[row] / this.#z[row];
    return at;
  }

  divideCondensed(vector: Float64Array): void {
    for (const row of this.#condensed) vector[row] *= this.#z[row] / this.#s[row];
  }

  multiplyKept(vector: Float64Array, product: Float64Array): void {
    for (const row of this.#kept) product[row] = (vector[row] * this.#s[row]) / this.#z[row];
  }

  longestStep(ds: Float64Array, dz: Float64Array, limit: number): number {
    this.#ds = ds;
    this.#dz = dz;
    let step = limit;
    for (let row = this.#from; row < this.#to; row++) {
      if (this.#s[row] + step * ds[row] < 0) step = -this.#s[row] / ds[row];
      if (this.#z[row] + step * dz[row] < 0) step = -this.#z[row] / dz[row];
    }
    return step;
  }

  correct(target: number, weight: number, correction: Float64Array): void {
    for (let row = this.#from; row < this.#to; row++) {
      correction[row] = (weight * this.#ds[row] * this.#dz[row] - target) / this.#z[row];
    }
  }
}
