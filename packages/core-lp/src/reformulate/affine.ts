import { addCleanly } from "../base/numbers";
import type { Term } from "../model/builder";

/** A constant plus terms in a program's columns. */
export interface Affine {
  readonly constant: number;
  readonly terms: readonly Term[];
}

export function affineAt({ constant, terms }: Affine, point: ArrayLike<number>): number {
  let value = constant;
  for (const [column, coefficient] of terms) value += coefficient * point[column];
  return value;
}

export const constantOf = (constant: number): Affine => ({ constant, terms: [] });

export const columnOf = (column: number, factor = 1): Affine => ({ constant: 0, terms: [[column, factor]] });

export const scaled = ({ constant, terms }: Affine, factor: number): Affine => ({
  constant: factor * constant,
  terms: terms.map(([column, value]) => [column, factor * value]),
});

/** `Σ factor · expression`, in which no column repeats, and what cancels is exactly 0. */
export function combine(parts: Iterable<readonly [expression: Affine, factor: number]>): Affine {
  let constant = 0;
  const sums = new Map<number, number>();
  for (const [expression, factor] of parts) {
    constant = addCleanly(constant, factor * expression.constant);
    for (const [column, value] of expression.terms) sums.set(column, addCleanly(sums.get(column) ?? 0, factor * value));
  }
  return { constant, terms: [...sums].filter(([, value]) => value !== 0) };
}
