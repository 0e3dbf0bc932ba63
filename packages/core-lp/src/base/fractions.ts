import Fraction from "fraction.js";

export type { Fraction };

const RATIO = /^([+-]?\d+)\s*\/\s*(\d+)$/;
/** The exponent is short, since a long one would make a number of any size from a few characters. */
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** Reads `-19/23`, `0.1` or `1e-7` exactly. Any other text, and a denominator of 0, gives `undefined`. */
export function parseFraction(text: string): Fraction | undefined {
  const plain = text.trim().replaceAll("−", "-");
  const ratio = RATIO.exec(plain);
  if (ratio) return BigInt(ratio[2]) === 0n ? undefined : new Fraction(BigInt(ratio[1]), BigInt(ratio[2]));
  const decimal = DECIMAL.exec(plain);
  if (!decimal) return undefined;
  const [, sign, whole, decimals = "", exponent = "0"] = decimal;
  const digits = BigInt(sign + whole + decimals);
  const power = BigInt(Number(exponent) - decimals.length);
  return power < 0n ? new Fraction(digits, 10n ** -power) : new Fraction(digits * 10n ** power, 1n);
}

/** A finite number as its decimal text, so that 0.1 is 1/10, or a text that `parseFraction` reads. */
export function toFraction(value: number | string): Fraction {
  // Given any other number, fraction.js would guess a simpler one nearby.
  const fraction = Number.isSafeInteger(value) ? new Fraction(BigInt(value), 1n) : parseFraction(String(value));
  if (!fraction) throw new RangeError(`${value} is no fraction`);
  return fraction;
}

/** In lowest terms: `31/12`, `-8`. */
export const formatFraction = ({ s, n, d }: Fraction): string => (d === 1n ? `${s * n}` : `${s * n}/${d}`);

/** -1, 0 or 1. The method of fraction.js parses its argument first, which takes most of the time of a sort. */
export function compareFractions(left: Fraction, right: Fraction): number {
  if (left.s !== right.s) return left.n === 0n && right.n === 0n ? 0 : Number(left.s);
  const first = left.d === right.d ? left.n : left.n * right.d;
  const second = left.d === right.d ? right.n : right.n * left.d;
  return first === second ? 0 : first > second === left.s > 0n ? 1 : -1;
}

const LARGEST_SAFE = BigInt(Number.MAX_SAFE_INTEGER);
/** Well above the 53 of a double, even if both lengths are only known to a hexadecimal digit. */
const QUOTIENT_BITS = 64;

const roughBits = (value: bigint): number => 4 * value.toString(16).length;

/** The nearest double, also where the numerator and the denominator are each too large for one. */
export function fractionToNumber({ s, n, d }: Fraction): number {
  if (n <= LARGEST_SAFE && d <= LARGEST_SAFE) return Number(s * n) / Number(d);
  const shift = QUOTIENT_BITS + roughBits(d) - roughBits(n);
  const [above, below] = shift > 0 ? [n << BigInt(shift), d] : [n, d << BigInt(-shift)];
  // A remainder sets the last bit, so that a quotient just above a tie rounds up.
  const quotient = (above / below) | (above % below === 0n ? 0n : 1n);
  const half = Math.trunc(shift / 2);
  return Number(s * quotient) * 2 ** -half * 2 ** (half - shift);
}
