import { dot } from "../algebra/vectors";
import type { StandardForm } from "./standard-form";

// The homogeneous self-dual embedding (Ye, Todd and Mizuno, 1994) looks for s and z in the cones and τ, κ >= 0 with
//
//   Aᵀz + c·τ = 0        A·x + s - b·τ = 0        κ + c·x + b·z = 0
//
// If τ > 0 there, dividing by it gives an optimum. If κ > 0, then b·z < 0 proves that the program is infeasible, or
// c·x < 0 gives a ray along which its cost falls for ever.

/** A point of the embedding, and how far it is from meeting the equations. */
export class Iterate {
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
  tau = Number.NaN;
  kappa = Number.NaN;
  /** The mean product of a slack and its multiplier, of which there are `degree`. */
  mu = Number.NaN;
  /** The left sides of the three equations. */
  readonly columnResiduals: Float64Array;
  readonly rowResiduals: Float64Array;
  gapResidual = Number.NaN;
  /** `c·x` and `b·z`. */
  cost = Number.NaN;
  dualCost = Number.NaN;
  /** The largest entry of x, and of z, or τ if that is larger. */
  xSize = Number.NaN;
  zSize = Number.NaN;
  /** The largest term in each of the first two equations. */
  readonly columnSizes: Float64Array;
  readonly rowSizes: Float64Array;

  constructor(
    readonly form: StandardForm,
    readonly degree: number,
  ) {
    const [columns, rows] = [form.costs.length, form.sides.length];
    this.x = new Float64Array(columns);
    this.s = new Float64Array(rows);
    this.z = new Float64Array(rows);
    this.columnResiduals = new Float64Array(columns);
    this.rowResiduals = new Float64Array(rows);
    this.columnSizes = new Float64Array(columns);
    this.rowSizes = new Float64Array(rows);
  }

  updateResiduals(): void {
    const { x, s, z, tau, kappa, columnResiduals, columnSizes } = this;
    const { matrix, costs, sides } = this.form;
    const { starts, indices, values } = matrix;
    let xSize = tau;
    let zSize = tau;
    for (let column = 0; column < x.length; column++) {
      if (Math.abs(x[column]) > xSize) xSize = Math.abs(x[column]);
      columnResiduals[column] = costs[column] * tau;
      columnSizes[column] = Math.abs(costs[column] * tau);
    }
    for (let row = 0; row < z.length; row++) {
      const multiplier = z[row];
      if (Math.abs(multiplier) > zSize) zSize = Math.abs(multiplier);
      let sum = -sides[row] * tau;
      let largest = Math.abs(sum);
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const column = indices[at];
        const primalTerm = values[at] * x[column];
        const dualTerm = values[at] * multiplier;
        sum += primalTerm;
        if (Math.abs(primalTerm) > largest) largest = Math.abs(primalTerm);
        columnResiduals[column] += dualTerm;
        if (Math.abs(dualTerm) > columnSizes[column]) columnSizes[column] = Math.abs(dualTerm);
      }
      this.rowResiduals[row] = sum + s[row];
      this.rowSizes[row] = largest;
    }
    this.xSize = xSize;
    this.zSize = zSize;
    this.cost = dot(costs, x);
    this.dualCost = dot(sides, z);
    this.gapResidual = kappa + this.cost + this.dualCost;
    this.mu = (dot(s, z) + tau * kappa) / this.degree;
  }
}
