import type { Program, Row, Solution, SolveRequest } from "@io/core-lp/kit";

/** How a program will be used. */
export interface ConicSettings {
  /** The program is solved again and again. */
  readonly repeated?: boolean;
  /** The relative error at which the interior-point method ends: 1e-9 by default, and 1e-7 at most. Not with integers. */
  readonly accuracy?: number;
  /** An LP without cones is solved by HiGHS's interior-point method, and not by the simplex method. */
  readonly interiorPoint?: boolean;
  /** The costs already suit the absolute tolerances of HiGHS, and tiny ones are noise. */
  readonly hasScaledCosts?: boolean;
}

/**
 * A program that stays open, to be edited and solved again. It keeps the arrays that it is given, so a caller must
 * not change them afterward.
 */
export interface ConicSolver {
  /** The columns and rows with all edits so far. */
  readonly program: Program;
  setCosts(costs: Float64Array): void;
  setBounds(lower: Float64Array, upper: Float64Array): void;
  setRowBounds(rowLower: Float64Array, rowUpper: Float64Array): void;
  addRows(rows: readonly Row[]): void;
  /** Solves the program as it stands. A limit or a numerical failure is a status. */
  solve(request?: SolveRequest): Promise<Solution>;
  /**
   * Where the interior-point method solves: by a cone's position, the last solve's multiplier of each of its
   * expressions. In a triangle, one off the diagonal is twice the matrix's entry. A cone of constants has none.
   */
  coneDuals?(): Map<number, number[]>;
  close(): void;
}
