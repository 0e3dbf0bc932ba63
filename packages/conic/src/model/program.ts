import type { Affine, Program } from "@io/core-lp/kit";

/** A condition on affine expressions in a program's columns. */
export type Cone =
  /** `‖entries‖₂ <= bound`. */
  | { readonly kind: "second-order"; readonly bound: Affine; readonly entries: readonly Affine[] }
  /** `Σ entries² <= first · second`, and neither factor is negative. */
  | { readonly kind: "rotated"; readonly first: Affine; readonly second: Affine; readonly entries: readonly Affine[] }
  /** A symmetric matrix has no negative eigenvalue. Row `i` of its lower triangle has `i + 1` entries. */
  | { readonly kind: "semidefinite"; readonly lowerTriangle: readonly (readonly Affine[])[] };

/** Minimize `Σ costs[j] · x[j]` over a region and within cones. With cones it has no `squares`. */
export interface ConicProgram extends Program {
  readonly cones: readonly Cone[];
}

/** A cone's expressions in one list: the bound or the two factors first, and a triangle row by row. */
export function expressionsOf(cone: Cone): readonly Affine[] {
  switch (cone.kind) {
    case "second-order":
      return [cone.bound, ...cone.entries];
    case "rotated":
      return [cone.first, cone.second, ...cone.entries];
    case "semidefinite":
      return cone.lowerTriangle.flat();
  }
}

/** The same kind of cone over other expressions. */
export function mapExpressions(cone: Cone, change: (expression: Affine) => Affine): Cone {
  switch (cone.kind) {
    case "second-order":
      return { ...cone, bound: change(cone.bound), entries: cone.entries.map(change) };
    case "rotated":
      return { ...cone, first: change(cone.first), second: change(cone.second), entries: cone.entries.map(change) };
    case "semidefinite":
      return { ...cone, lowerTriangle: cone.lowerTriangle.map((row) => row.map(change)) };
  }
}
