import { type Affine, affineAt, findViolation, TOLERANCES } from "@io/core-lp/kit";
import { EigenSolver } from "../algebra/eigen";
import { type Cone, type ConicProgram, expressionsOf } from "./program";

/** As with a row, the size is the largest term, and at least 1 or the largest coefficient if that is smaller. */
function sizeAt({ constant, terms }: Affine, point: ArrayLike<number>): number {
  let size = Math.abs(constant);
  for (const term of terms) size = Math.max(size, Math.abs(term[1] * point[term[0]]), Math.min(1, Math.abs(term[1])));
  return size;
}

function lengthAt(entries: readonly Affine[], point: ArrayLike<number>): number {
  let sum = 0;
  for (const entry of entries) sum += affineAt(entry, point) ** 2;
  return Math.sqrt(sum);
}

const largestSizeAt = (entries: readonly Affine[], point: ArrayLike<number>): number =>
  entries.reduce((size, entry) => Math.max(size, sizeAt(entry, point)), 0);

/**
 * The most negative eigenvalue of a matrix, once each row and column is divided by the root of its own size. A large
 * entry on the diagonal then excuses nothing elsewhere. Both arguments are lower triangles.
 */
function matrixViolation(values: readonly (readonly number[])[], sizes: readonly (readonly number[])[]): number {
  const order = values.length;
  const roots = sizes.map((_, i) => {
    let size = 0;
    for (let j = 0; j < order; j++) {
      const shared = sizes[Math.max(i, j)][Math.min(i, j)];
      if (shared > 0) size = Math.max(size, shared ** 2 / Math.max(shared, sizes[j][j]));
    }
    return Math.sqrt(size) || 1;
  });
  const matrix = new Float64Array(order * order);
  for (let i = 0; i < order; i++) {
    for (let j = 0; j <= i; j++) matrix[i * order + j] = values[i][j] / (roots[i] * roots[j]);
  }
  return Math.max(0, -new EigenSolver(order).least(matrix));
}

/** How far a point lies outside a cone, relative to the size of the cone's terms there. It is 0 inside. */
export function coneViolation(cone: Cone, point: ArrayLike<number>): number {
  switch (cone.kind) {
    case "second-order": {
      const excess = lengthAt(cone.entries, point) - affineAt(cone.bound, point);
      return excess <= 0 ? 0 : excess / largestSizeAt(expressionsOf(cone), point);
    }
    case "rotated": {
      const [first, second, length] = [
        affineAt(cone.first, point),
        affineAt(cone.second, point),
        lengthAt(cone.entries, point),
      ];
      if (first >= 0 && second >= 0 && first * second >= length ** 2) return 0;
      const sizes = [[sizeAt(cone.first, point)], [largestSizeAt(cone.entries, point), sizeAt(cone.second, point)]];
      return matrixViolation([[first], [length, second]], sizes);
    }
    case "semidefinite":
      return matrixViolation(
        cone.lowerTriangle.map((row) => row.map((entry) => affineAt(entry, point))),
        cone.lowerTriangle.map((row) => row.map((entry) => sizeAt(entry, point))),
      );
  }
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
