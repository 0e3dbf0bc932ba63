import { addMultiple, dot } from "./vectors";

// The generalized conjugate residual method (Eisenstat, Elman and Schultz, 1983). It does what iterative refinement
// does, and still converges where the approximate inverse is far off in a few directions.

const MOST_ROUNDS = 10;
/** The search ends after `IDLE_ROUNDS` rounds in a row that each leave more than this share of the error. */
const SLOW = 0.9;
const IDLE_ROUNDS = 3;

export interface LinearOperator {
  multiply(vector: Float64Array, image: Float64Array): void;
  solveRoughly(right: Float64Array, solution: Float64Array): void;
}

/** Improves solutions of linear systems of one size, in memory that it keeps. */
export class Refiner {
  readonly #directions: Float64Array[] = [];
  readonly #images: Float64Array[] = [];

  /** Moves `solution` until its `residual`, which moves along, is no longer than `tolerance` or stops shrinking. */
  refine(operator: LinearOperator, solution: Float64Array, residual: Float64Array, tolerance: number): void {
    const [directions, images] = [this.#directions, this.#images];
    const squares: number[] = [];
    let error = Math.sqrt(dot(residual, residual));
    for (let round = 0, idle = 0; round < MOST_ROUNDS && idle < IDLE_ROUNDS && error > tolerance; round++) {
      directions[round] ??= new Float64Array(solution.length);
      images[round] ??= new Float64Array(residual.length);
      const [direction, image] = [directions[round], images[round]];
      operator.solveRoughly(residual, direction);
      operator.multiply(direction, image);
      const before = dot(image, image);
      for (let earlier = 0; earlier < round; earlier++) {
        const overlap = dot(image, images[earlier]) / squares[earlier];
        addMultiple(image, -overlap, images[earlier]);
        addMultiple(direction, -overlap, directions[earlier]);
      }
      squares.push(dot(image, image));
      // An image that the earlier ones nearly span is made of rounding errors.
      if (!(squares[round] > Number.EPSILON * before)) return;
      const length = dot(residual, image) / squares[round];
      addMultiple(solution, length, direction);
      addMultiple(residual, -length, image);
      const last = error;
      error = Math.sqrt(dot(residual, residual));
      idle = error > SLOW * last ? idle + 1 : 0;
    }
  }
}
