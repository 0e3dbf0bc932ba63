import { compareFractions, type Fraction, formatFraction, fractionToNumber, toFraction } from "./fractions";

/** The operations with which an algorithm is written once, for doubles and for exact fractions. Values are finite. */
export interface Arithmetic<Value> {
  readonly isExact: boolean;
  readonly zero: Value;
  readonly one: Value;
  /** Reads a number as its decimal text, or a text such as `-19/23`. */
  from(value: number | string): Value;
  toNumber(value: Value): number;
  /** Text that `from` reads back as the same value. A fraction is in lowest terms. */
  toText(value: Value): string;
  add(left: Value, right: Value): Value;
  subtract(left: Value, right: Value): Value;
  multiply(left: Value, right: Value): Value;
  divide(left: Value, right: Value): Value;
  negate(value: Value): Value;
  min(left: Value, right: Value): Value;
  max(left: Value, right: Value): Value;
  /** Negative, zero or positive, as `left - right` is. */
  compare(left: Value, right: Value): number;
  /** Whether a value is positive by more than `noise`, the rounding error that it may carry. Fractions carry none. */
  isPositive(value: Value, noise?: number): boolean;
}

export const DOUBLES: Arithmetic<number> = {
  isExact: false,
  zero: 0,
  one: 1,
  from: (value) => (typeof value === "number" ? value : fractionToNumber(toFraction(value))),
  toNumber: (value) => value,
  toText: String,
  add: (left, right) => left + right,
  subtract: (left, right) => left - right,
  multiply: (left, right) => left * right,
  divide: (left, right) => left / right,
  negate: (value) => 0 - value,
  min: Math.min,
  max: Math.max,
  compare: (left, right) => left - right,
  isPositive: (value, noise = 0) => value > noise,
};

export const FRACTIONS: Arithmetic<Fraction> = {
  isExact: true,
  zero: toFraction(0),
  one: toFraction(1),
  from: toFraction,
  toNumber: fractionToNumber,
  toText: formatFraction,
  add: (left, right) => left.add(right),
  subtract: (left, right) => left.sub(right),
  multiply: (left, right) => left.mul(right),
  divide: (left, right) => left.div(right),
  negate: (value) => value.neg(),
  min: (left, right) => (compareFractions(left, right) <= 0 ? left : right),
  max: (left, right) => (compareFractions(left, right) >= 0 ? left : right),
  compare: compareFractions,
  isPositive: ({ s, n }) => s > 0n && n > 0n,
};
