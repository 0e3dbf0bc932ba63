import { absoluteDot, dot } from "../algebra/vectors";
import type { Iterate } from "./iterate";

/** An objective that is a smaller share than this of its own terms is judged against that share, up to 1. */
const CANCELLATION = 1e-6;

/** How near a point of the embedding is to each of its three possible ends. Every error is relative. */
export interface Assessment {
  /** The largest residual of a row, and of a column. */
  readonly primalError: number;
  readonly dualError: number;
  /** The largest of those two and of the objective's error: the duality gap, and what the residuals could hide. */
  readonly error: number;
  /** The same, but with a small objective judged in the user's units too. It is aimed for, and not required. */
  readonly strictError: number;
  /** The cost of the point, without the fixed columns. */
  readonly objective: number;
  /** The dual objective, less what its residual could hide. It leaves out the fixed columns. */
  readonly bound: number;
  /** How far the objective may be from the optimum, to first order. */
  readonly doubt: number;
  /** μ for the point scaled to a size of 1. It stops falling when the path does. */
  readonly complementarity: number;
  /** With this error, z proves that no point is feasible within 1-norm `1 / error`. */
  readonly infeasibilityError: number;
  /** The most by which x, as a ray, breaks a row for each unit of cost that it saves. */
  readonly rayError: number;
}

function primalErrorOf({ form, rowResiduals, rowSizes, s, tau }: Iterate): number {
  const { layout, rowFloors } = form;
  let error = 0;
  for (let row = 0; row < layout.sides.length; row++) {
    const excess = row < layout.equalities ? Math.abs(rowResiduals[row]) : rowResiduals[row] - s[row];
    error = Math.max(error, excess / Math.max(rowSizes[row], rowFloors[row] * tau));
  }
  for (const { from, size } of layout.spans) {
    let largest = 0;
    for (let row = from; row < from + size; row++) if (rowSizes[row] > largest) largest = rowSizes[row];
    for (let row = from; row < from + size; row++) {
      const excess = Math.abs(rowResiduals[row]);
      if (excess > error * largest) error = Math.max(error, excess / Math.max(largest, rowFloors[row] * tau));
    }
  }
  return error;
}

export function assess(point: Iterate): Assessment {
  const { form, columnResiduals, columnSizes, rowResiduals, x, z, tau } = point;
  const { costs, sides } = form;
  let dualError = 0;
  let multiplierExcess = 0;
  let rayExcess = 0;
  for (let column = 0; column < x.length; column++) {
    const size = Math.max(columnSizes[column], form.costFloor * tau);
    dualError = Math.max(dualError, Math.abs(columnResiduals[column]) / size);
    multiplierExcess = Math.max(multiplierExcess, Math.abs(columnResiduals[column] - costs[column] * tau));
  }
  for (let row = 0; row < z.length; row++)
    rayExcess = Math.max(rayExcess, Math.abs(rowResiduals[row] + sides[row] * tau));

  const primal = point.cost / tau;
  const dual = -point.dualCost / tau;
  const hiddenByColumns = absoluteDot(columnResiduals, x) / tau ** 2;
  const hiddenByRows = Math.abs(dot(rowResiduals, z)) / tau ** 2;
  const costTerms = absoluteDot(costs, x);
  const ownSize = Math.min(Math.abs(primal), Math.abs(primal + form.offset));
  const size = Math.max(
    ownSize,
    form.objectiveFloor,
    form.roundingFloor,
    Math.min(1, (CANCELLATION * costTerms) / tau),
  );
  const doubt = Math.max(Math.abs(primal - dual), hiddenByColumns, hiddenByRows);
  const primalError = primalErrorOf(point);
  // A sum that is lost in the rounding of its terms proves nothing, and on the way to a far optimum κ falls with τ.
  const errorOf = (excess: number, gain: number, terms: number): number =>
    gain > 0 ? Math.max(Math.max(excess, Number.EPSILON * terms) / gain, tau / point.kappa) : Infinity;
  return {
    primalError,
    dualError,
    error: Math.max(primalError, dualError, doubt / size),
    strictError: Math.max(primalError, dualError, doubt / Math.max(ownSize, form.strictObjectiveFloor)),
    objective: primal,
    bound: dual - hiddenByColumns,
    doubt,
    complementarity: point.mu / Math.max(point.xSize, point.zSize) ** 2,
    infeasibilityError: errorOf(multiplierExcess, dual * tau, absoluteDot(sides, z)),
    rayError: errorOf(rayExcess, -primal * tau, costTerms),
  };
}
