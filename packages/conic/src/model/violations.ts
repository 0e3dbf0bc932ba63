import { type Affine, findViolation, TOLERANCES } from "@io/core-lp/kit";
import { EigenSolver } from "../algebra/eigen";
import { type Cone, type ConicProgram, expressionsOf, valueAt } from "./program";

/** The least eigenvalue of a cone's expressions: how far inside the cone they lie, or outside if it is negative. */
function depth(cone: Cone, values: readonly number[]): number {
  const squares = (from: number): number => values.reduce((sum, value, at) => (at < from ? sum : sum + value ** 2), 0);
  switch (cone.kind) {
    case "second-order":
      return values[0] - Math.sqrt(squares(1));
    case "rotated":
      return (values[0] + values[1]) / 2 - Math.sqrt(((values[0] - values[1]) / 2) ** 2 + squares(2));
    case "semidefinite": {
      const order = cone.lowerTriangle.length;
      const matrix = new Float64Array(order * order);
      for (let i = 0, at = 0; i < order; i++) for (let j = 0; j <= i; j++) matrix[i * order + j] = values[at++];
      return new EigenSolver(order).least(matrix);
    }
  }
}

/** As with a row, the size is the largest term, and at least 1 or the largest coefficient if that is smaller. */
function sizeAt({ constant, terms }: Affine, point: ArrayLike<number>): number {
  let size = Math.abs(constant);
  for (const [column, coefficient] of terms) {
    size = Math.max(size, Math.abs(coefficient * point[column]), Math.min(1, Math.abs(coefficient)));
  }
  return size;
}

/** How far a point lies outside a cone, relative to the cone's largest term there. It is 0 inside. */
export function coneViolation(cone: Cone, point: ArrayLike<number>): number {
  const expressions = expressionsOf(cone);
  const values = expressions.map((expression) => valueAt(expression, point));
  const outside = -depth(cone, values);
  if (outside <= 0) return 0;
  return outside / expressions.reduce((size, expression) => Math.max(size, sizeAt(expression, point)), 0);
}

/** Whether a point keeps every bound, row, cone and integrality within the relative tolerance. */
export function isFeasible(
  program: ConicProgram,
  point: ArrayLike<number>,
  tolerance: number = TOLERANCES.feasibility,
): boolean {
  return (
    !findViolation(program, point, tolerance) && program.cones.every((cone) => coneViolation(cone, point) <= tolerance)
  );
}
