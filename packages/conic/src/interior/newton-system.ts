import { type LinearOperator, Refiner } from "../algebra/krylov";
import { addMultiple, dot } from "../algebra/vectors";
import type { Block } from "./blocks/block";
import type { Iterate } from "./iterate";
import { ReducedSystem } from "./reduced-system";
import type { StandardForm } from "./standard-form";

// The Newton system of the embedding, with ds and dκ eliminated, and dτ = t·τ:
//
//          Aᵀ·dz + c·τ·t = right.x
//   A·dx - H·dz  - b·τ·t = right.z
//   c·dx + b·dz  - κ·t   = right.t
//
// The reduced system, solved once for a right side and once for t, gives a rough solution. It is refined against all
// three lines, since these can be regular where the first two alone are not.

/** The share of μ by which a solution may be off. */
const NEWTON_ERROR = 1e-4;

/** A vector holds the columns' values, the rows' values, and the value for t. */
export class NewtonSystem implements LinearOperator {
  readonly #form: StandardForm;
  readonly #blocks: readonly Block[];
  readonly #point: Iterate;
  readonly #reduced: ReducedSystem;
  readonly #refiner = new Refiner();
  /** How x and z move with t. */
  readonly #withTau: Float64Array;
  /** What each equation's residual counts for. A condensed row has none. */
  readonly #weights: Float64Array;
  readonly #residual: Float64Array;
  readonly #right: Float64Array;
  readonly #dz: Float64Array;
  readonly #weighedDz: Float64Array;
  #tauPivot = Number.NaN;
  #tolerance = Number.NaN;
  #wasAccurate = false;

  constructor(form: StandardForm, blocks: readonly Block[], point: Iterate) {
    const size = form.costs.length + form.sides.length + 1;
    this.#form = form;
    this.#blocks = blocks;
    this.#point = point;
    this.#reduced = new ReducedSystem(form, blocks);
    this.#withTau = new Float64Array(size);
    this.#weights = new Float64Array(size).fill(1, 0, form.costs.length);
    this.#residual = new Float64Array(size);
    this.#right = new Float64Array(size);
    this.#dz = new Float64Array(form.sides.length);
    this.#weighedDz = new Float64Array(form.sides.length);
  }

  /** Forgets the last path, so that no solve depends on the one before. */
  reset(): void {
    this.#wasAccurate = false;
  }

  /** Factors the system at the point, which the blocks have been scaled for. Fails only if told to stop. */
  factor(shift: number, mustStop: () => boolean): boolean {
    const { x, s, z, tau, kappa, mu, degree, columnResiduals, rowResiduals } = this.#point;
    const { xSize, zSize } = this.#point;
    const size = Math.max(xSize, zSize);
    // Toward a certificate one of x and z shrinks to nothing, and the shift must not outgrow its equations.
    const shifts = { columns: (shift * zSize) / size, equalities: (shift * xSize) / size };
    if (!this.#reduced.factor(shifts, mustStop)) return false;
    this.#tolerance = (NEWTON_ERROR * mu) / size;
    for (const row of this.#reduced.keptRows) this.#weights[x.length + row] = size / Math.max(size, s[row]);
    this.#weights[x.length + z.length] = tau / (size * degree);

    // Toward an optimum, the solution for (-c·τ, b·τ) is close to (x, z), and solving for the difference keeps the
    // right side small. Toward a certificate, τ does that.
    const { costs, sides } = this.#form;
    const [right, withTau] = [this.#right, this.#withTau];
    const isDifference = tau >= kappa;
    for (let column = 0; column < x.length; column++) {
      right[column] = isDifference ? -columnResiduals[column] : -costs[column] * tau;
    }
    for (let row = 0; row < z.length; row++) {
      right[x.length + row] = isDifference ? 2 * s[row] - rowResiduals[row] : sides[row] * tau;
    }
    this.#reduced.solve(right, withTau, false);
    if (isDifference) {
      addMultiple(withTau, 1, x);
      for (let row = 0; row < z.length; row++) withTau[x.length + row] += z[row];
    }
    this.#tauPivot = kappa - this.#gapOf(withTau);
    return true;
  }

  /** A solution that `isOnlyAGuide` goes unchecked for as long as the others need no refinement. */
  solve(right: Float64Array, solution: Float64Array, isOnlyAGuide: boolean): void {
    const residual = this.#residual;
    this.#eliminate(right, solution, false);
    if (isOnlyAGuide && this.#wasAccurate) return;
    this.multiply(solution, residual);
    for (let at = 0; at < residual.length; at++) residual[at] = this.#weights[at] * right[at] - residual[at];
    this.#wasAccurate = dot(residual, residual) <= this.#tolerance ** 2;
    this.#refiner.refine(this, solution, residual, this.#tolerance);
  }

  solveRoughly(weighted: Float64Array, solution: Float64Array): void {
    const [right, weights] = [this.#right, this.#weights];
    for (let at = 0; at < right.length; at++) right[at] = weights[at] === 0 ? 0 : weighted[at] / weights[at];
    this.#eliminate(right, solution, true);
  }

  /** The left sides, each times its weight. */
  multiply(vector: Float64Array, image: Float64Array): void {
    const { matrix, costs, sides } = this.#form;
    const { starts, indices, values } = matrix;
    const [dz, weighedDz, weights] = [this.#dz, this.#weighedDz, this.#weights];
    const width = costs.length;
    const last = vector.length - 1;
    const dTau = vector[last] * this.#point.tau;
    for (let column = 0; column < width; column++) image[column] = costs[column] * dTau;
    for (let row = 0; row < dz.length; row++) {
      dz[row] = vector[width + row];
      image[width + row] = 0;
      for (let at = starts[row]; at < starts[row + 1]; at++) image[indices[at]] += values[at] * dz[row];
    }
    for (const block of this.#blocks) block.multiplyKept(dz, weighedDz);
    for (const row of this.#reduced.keptRows) {
      let sum = -sides[row] * dTau - weighedDz[row];
      for (let at = starts[row]; at < starts[row + 1]; at++) sum += values[at] * vector[indices[at]];
      image[width + row] = weights[width + row] * sum;
    }
    image[last] = weights[last] * (this.#gapOf(vector) - this.#point.kappa * vector[last]);
  }

  #eliminate(right: Float64Array, solution: Float64Array, isKeptOnly: boolean): void {
    const last = right.length - 1;
    this.#reduced.solve(right, solution, isKeptOnly);
    const t = (this.#gapOf(solution) - right[last]) / this.#tauPivot;
    addMultiple(solution, t, this.#withTau);
    solution[last] = t;
  }

  /** `c·x + b·z`. */
  #gapOf(vector: Float64Array): number {
    const { costs, sides } = this.#form;
    let sum = 0;
    for (let column = 0; column < costs.length; column++) sum += costs[column] * vector[column];
    for (let row = 0; row < sides.length; row++) sum += sides[row] * vector[costs.length + row];
    return sum;
  }
}
