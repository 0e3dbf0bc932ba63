import { type ProgramBuilder, rowFromTerms, type Term } from "../model/builder";
import type { Row } from "../model/program";

/** An integer column as `lower + Σ 2^place · bits[place]`. */
export interface Digits {
  readonly column: number;
  readonly lower: number;
  readonly bits: readonly number[];
}

/** Expands a column with these whole bounds in binary. A binary is its own digit, and a fixed column has none. */
export function addDigits(builder: ProgramBuilder, column: number, lower: number, upper: number): Digits {
  if (lower === 0 && upper === 1) return { column, lower, bits: [column] };
  const bits: number[] = [];
  while (2 ** bits.length <= upper - lower) bits.push(builder.addColumn({ upper: 1, integer: true }));
  if (bits.length > 0)
    builder.addRow([[column, 1], ...bits.map((bit, place): Term => [bit, -(2 ** place)])], lower, lower);
  return { column, lower, bits };
}

/** Each bit's column, and its value at a point. */
export const bitsAt = (numbers: readonly Digits[], point: ArrayLike<number>): Term[] =>
  numbers.flatMap(({ column, lower, bits }) =>
    bits.map((bit, place): Term => [bit, Math.floor((point[column] - lower) / 2 ** place) % 2]),
  );

/** The row that rules out these columns' values at a point, and no others. */
export function exclusionOf(numbers: readonly Digits[], point: ArrayLike<number>): Row {
  const bits = bitsAt(numbers, point);
  const ones = bits.reduce((sum, [, value]) => sum + value, 0);
  return rowFromTerms(
    bits.map(([bit, value]) => [bit, 1 - 2 * value]),
    1 - ones,
    Infinity,
  );
}
