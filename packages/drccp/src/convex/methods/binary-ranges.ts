import { type Affine, dualNorm, type Norm, normOf, TOLERANCES } from "@io/core-lp/kit";
import type { ChanceRow } from "../../chance/row";

// What expressions can be when each of their variables is 0 or 1.

/** Past this many different values of one expression, they are no longer listed. */
const MOST_VALUES = 2 ** 16;

export const leastOf = ({ constant, terms }: Affine): number =>
  terms.reduce((sum, [, value]) => sum + Math.min(0, value), constant);

export const mostOf = ({ constant, terms }: Affine): number =>
  terms.reduce((sum, [, value]) => sum + Math.max(0, value), constant);

export const largestSize = (expression: Affine): number => Math.max(-leastOf(expression), mostOf(expression));

/** An expression is at least this far from 0. */
export const leastSize = (expression: Affine): number =>
  Math.max(0, leastOf(expression), -mostOf(expression)) > TOLERANCES.noise * largestSize(expression)
    ? Math.max(leastOf(expression), -mostOf(expression))
    : 0;

/** The least size of an expression where it is not 0, or 0 if it takes too many values to tell. */
function leastNonzeroSize(expression: Affine): number {
  const noise = TOLERANCES.noise * largestSize(expression);
  const least = (values: Iterable<number>): number =>
    [...values].map(Math.abs).reduce((low, size) => (size > noise ? Math.min(low, size) : low), Infinity);
  if (leastSize(expression) > 0) return leastSize(expression);
  if (Math.min(-leastOf(expression), mostOf(expression)) <= noise) {
    return least(expression.terms.map(([, value]) => value));
  }
  const sums = new Set([expression.constant]);
  for (const [, value] of expression.terms) {
    for (const sum of [...sums]) sums.add(sum + value);
    if (sums.size > MOST_VALUES) return 0;
  }
  return least(sums);
}

/** γ of Example 1: no dual norm of the row's parameter coefficients lies between 0 and this. */
export function leastNonzeroNorm({ linear }: ChanceRow, norm: Norm): number {
  const coefficients = linear.map(({ coefficient }) => coefficient);
  const ofOne = coefficients.reduce((low, coefficient) => Math.min(low, leastNonzeroSize(coefficient)), Infinity);
  return Math.max(ofOne, normOf(dualNorm(norm), coefficients.map(leastSize)));
}
