import { dot } from "../base/numbers";

/** A sparse vector of unit length. */
export interface UnitVector {
  readonly indices: ArrayLike<number>;
  readonly values: Float64Array;
}

/** A vector, split into its part within the span of the columns and the rest. */
export interface Decomposition {
  /** The part within, in the basis Q. */
  readonly within: Float64Array;
  readonly rest: Float64Array;
  readonly restLength: number;
}

/** A rest this much shorter than its vector has lost digits, and is made orthogonal once more. */
const CANCELLATION = 0.25;

function addMultiple(target: Float64Array, factor: number, vector: Float64Array, length = vector.length): void {
  if (factor === 0) return;
  for (let index = 0; index < length; index++) target[index] += factor * vector[index];
}

/** The dense factors N = Q·R of a matrix whose columns come and go. Q has orthonormal columns and R is triangular. */
export class UpdatableQr {
  readonly #q: Float64Array[] = [];
  readonly #r: Float64Array[] = [];

  constructor(readonly height: number) {}

  decompose({ indices, values }: UnitVector): Decomposition {
    const within = new Float64Array(this.#q.length);
    const rest = new Float64Array(this.height);
    for (let entry = 0; entry < values.length; entry++) rest[indices[entry]] = values[entry];
    this.#q.forEach((basis, column) => {
      for (let entry = 0; entry < values.length; entry++) within[column] += values[entry] * basis[indices[entry]];
      addMultiple(rest, -within[column], basis);
    });
    if (dot(rest, rest) < CANCELLATION ** 2) {
      this.#q.forEach((basis, column) => {
        const leftover = dot(basis, rest);
        within[column] += leftover;
        addMultiple(rest, -leftover, basis);
      });
    }
    return { within, rest, restLength: Math.sqrt(dot(rest, rest)) };
  }

  /** Appends the vector that was last decomposed. */
  append({ within, rest, restLength }: Decomposition): void {
    this.#q.push(rest.map((value) => value / restLength));
    this.#r.push(Float64Array.from([...within, restLength]));
  }

  /** Removes a column, and rotates away the entries that this leaves below the diagonal. */
  remove(position: number): void {
    const [q, r] = [this.#q, this.#r];
    r.splice(position, 1);
    for (let row = position; row < r.length; row++) {
      const length = Math.hypot(r[row][row], r[row][row + 1]);
      const [cosine, sine] = [r[row][row] / length, r[row][row + 1] / length];
      for (let column = row; column < r.length; column++) {
        const upper = r[column][row];
        r[column][row] = cosine * upper + sine * r[column][row + 1];
        r[column][row + 1] = cosine * r[column][row + 1] - sine * upper;
      }
      const [left, right] = [q[row], q[row + 1]];
      for (let index = 0; index < left.length; index++) {
        const first = left[index];
        left[index] = cosine * first + sine * right[index];
        right[index] = cosine * right[index] - sine * first;
      }
    }
    q.pop();
  }

  /** The combination of N's columns that has these coordinates in the basis Q: R⁻¹·within. */
  coefficients(within: Float64Array): Float64Array {
    const solution = within.slice();
    for (let column = solution.length - 1; column >= 0; column--) {
      solution[column] /= this.#r[column][column];
      addMultiple(solution, -solution[column], this.#r[column], column);
    }
    return solution;
  }

  /** Moves a point the shortest way that changes Nᵀ·point by `change`. Returns the move in the basis Q. */
  shift(point: Float64Array, change: Float64Array): Float64Array {
    const within = change.slice();
    this.#r.forEach((column, position) => {
      for (let row = 0; row < position; row++) within[position] -= column[row] * within[row];
      within[position] /= column[position];
      addMultiple(point, within[position], this.#q[position]);
    });
    return within;
  }
}
