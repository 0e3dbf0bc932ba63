import { commonStep, largestMagnitude, scaled, TOLERANCES, unsupported } from "@io/core-lp/kit";
import type { Form } from "../forms";

/** Numbers with no last decimal may still be thirds, twelfths and the like. */
const GREATEST_DENOMINATOR = 60;

/** The engine cannot tell one unit beside a coefficient of more. */
const MOST_UNITS = 1e9;

/** Where an expression stands in the input, and what a message calls it. */
export interface Source {
  readonly what: string;
  readonly key: string;
}

function unitOf(values: Float64Array, { what, key }: Source): number {
  const largest = largestMagnitude(values);
  if (largest === 0) return 1;
  for (let denominator = 1; denominator <= GREATEST_DENOMINATOR; denominator++) {
    const unit = commonStep(values.map((value) => value * denominator)) / denominator;
    if (largest <= MOST_UNITS * unit) return unit;
  }
  const reason = `the numbers of ${what} and their steps span more than 9 digits, so a tie cannot be told from a win; round them`;
  throw unsupported(reason, { key });
}

/** A form without its constant, in the largest unit that makes its coefficients and moves whole. */
export function inWholeUnits({ terms, moves }: Omit<Form, "constant">, source: Source): Form & { unit: number } {
  const values = [...terms.map(([, value]) => value), ...moves.map(({ amount }) => amount)];
  const unit = unitOf(Float64Array.from(values), source);
  return {
    unit,
    constant: 0,
    terms: terms.map(([column, value]) => [column, Math.round(value / unit)]),
    moves: moves.map((move) => ({ ...move, amount: Math.round(move.amount / unit) })),
  };
}

/**
 * `lower <= form <= upper` over whole columns, as a whole form for each side, which must not be negative. `size` is that
 * of any numbers that were taken from the sides, whose rounding errors are forgiven.
 */
export function wholeSides(
  relation: Omit<Form, "constant"> & { readonly lower: number; readonly upper: number },
  source: Source,
  size = 0,
): Form[] {
  const form = inWholeUnits(relation, source);
  const sides = [
    [1, relation.lower],
    [-1, relation.upper],
  ].filter(([, side]) => Number.isFinite(side));
  return sides.map(([sign, side]) => ({
    terms: scaled(form, sign).terms,
    moves: form.moves.map((move) => ({ ...move, amount: sign * move.amount })),
    constant: Math.floor((TOLERANCES.arithmetic * (Math.abs(side) + size) - sign * side) / form.unit),
  }));
}
