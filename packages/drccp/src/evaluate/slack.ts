import { type Affine, affineAt, dualNorm, type Norm, normOf, type Term, TOLERANCES, valueSize } from "@io/core-lp/kit";
import { gradientAt, type Points, type ProductTerm, pointAt, type Quadratic, quadraticAt } from "@io/uncertainty";
import type { ChanceRow } from "../chance/row";

/** A row's slack once the plan is put in: a polynomial in the parameters alone. */
export interface Slack extends Quadratic {
  /** The row's position among its block's `constraints`. */
  readonly constraint: number;
  /** The norm of moves. */
  readonly norm: Norm;
  /** The dual norm of `terms`: the most that an affine slack falls over a move of length 1. */
  readonly steepness: number;
}

/** For a point that breaks no row. */
export const HOLDS = -1;

/** A coefficient that a solver's noise alone keeps from 0 is 0, or a row that cannot fail would seem about to. */
function coefficientAt(coefficient: Affine, plan: ArrayLike<number>): number {
  const value = affineAt(coefficient, plan);
  const size = coefficient.terms.reduce((sum, [column, factor]) => sum + Math.abs(factor) * valueSize(plan[column]), 0);
  return Math.abs(value) <= TOLERANCES.noise * size ? 0 : value;
}

export function putIn(row: ChanceRow, plan: ArrayLike<number>, norm: Norm): Slack {
  const terms = row.linear
    .map(({ parameter, coefficient }): Term => [parameter, coefficientAt(coefficient, plan)])
    .filter(([, value]) => value !== 0);
  const products = row.quadratic
    .map(({ first, second, coefficient }): ProductTerm => [first, second, coefficientAt(coefficient, plan)])
    .filter(([, , value]) => value !== 0);
  const slopes = terms.map(([, value]) => value);
  const steepness = normOf(dualNorm(norm), slopes);
  return { constant: affineAt(row.certain, plan), terms, products, constraint: row.constraint, norm, steepness };
}

export const isAffine = (slack: Slack): boolean => slack.products.length === 0;

export const steepnessAt = (slack: Slack, point: Float64Array): number =>
  isAffine(slack) ? slack.steepness : normOf(dualNorm(slack.norm), gradientAt(slack, point));

/** How far below 0 a slack may be and still hold. An optimal plan sits on samples, and noise must not break them. */
export const allowanceAt = (slack: Slack, point: Float64Array): number =>
  TOLERANCES.feasibility * Math.max(1, steepnessAt(slack, point));

export function isBroken(slack: Slack, point: Float64Array): boolean {
  const value = quadraticAt(slack, point);
  return value < 0 && value < -allowanceAt(slack, point);
}

/** For each point, the first constraint that it breaks, or `HOLDS`. */
export function findBroken(slacks: readonly Slack[], points: Points): Int32Array {
  return new Int32Array(points.count).map((_, index) => {
    const point = pointAt(points, index);
    for (const slack of slacks) if (isBroken(slack, point)) return slack.constraint;
    return HOLDS;
  });
}
