import type { Affine, Term } from "@io/core-lp/kit";

export const constantOf = (constant: number): Affine => ({ constant, terms: [] });

export const columnOf = (column: number, factor = 1): Affine => ({ constant: 0, terms: [[column, factor]] });

/** `Σ factor · expression`, in which no column repeats. */
export function combine(parts: Iterable<readonly [expression: Affine, factor: number]>): Affine {
  let constant = 0;
  const sums = new Map<number, number>();
  for (const [expression, factor] of parts) {
    constant += factor * expression.constant;
    for (const [column, value] of expression.terms) sums.set(column, (sums.get(column) ?? 0) + factor * value);
  }
  return { constant, terms: [...sums].filter(([, value]: Term) => value !== 0) };
}
