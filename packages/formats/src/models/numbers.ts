const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[ed]([+-]?\d+))?$/i;
const INFINITE = /^[+-]?inf(?:inity)?$/i;

/** Up to this many digits, both the digits and their power of ten are exact doubles, so their quotient is correct. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** How model files write an infinite bound. */
export const NO_BOUND = "1e30";

/** Reads a number as solvers write it, Fortran's `1.0D+02` and `inf` included. Any other text gives NaN. */
export function parseNumber(text: string): number {
  const negative = text.charCodeAt(0) === 45;
  let whole = 0;
  let digits = 0;
  let point = -1;
  for (let index = negative ? 1 : 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 48 && code <= 57 && digits < EXACT_DIGITS) {
      whole = whole * 10 + (code - 48);
      digits++;
    } else if (code === 46 && point < 0) point = digits;
    else return parseLongNumber(text);
  }
  if (digits === 0) return Number.NaN;
  const size = point < 0 ? whole : whole / POWERS_OF_TEN[digits - point];
  return negative ? 0 - size : size;
}

function parseLongNumber(text: string): number {
  if (INFINITE.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  if (!DECIMAL.test(text)) return Number.NaN;
  const value = Number(text);
  return (Number.isNaN(value) ? Number(text.replace(/d/i, "e")) : value) + 0;
}

/** Digits and exponents beyond these change no double, and would make exact arithmetic slow. */
const LONGEST_DECIMAL = 1000;

function toDecimal(text: string): { digits: bigint; exponent: number } {
  const value = parseNumber(text);
  const usable = value === 0 || text.length > LONGEST_DECIMAL ? String(value) : text;
  const [, sign, whole, fraction = "", exponent = "0"] = DECIMAL.exec(usable) as RegExpExecArray;
  return { digits: BigInt(sign + whole + fraction), exponent: Number(exponent) - fraction.length };
}

/**
 * `left + sign * right` for two finite numbers in text, without rounding. An MPS range states a row's second side
 * as a distance from its first, and in doubles not every pair of sides has a distance that leads back to it.
 */
export function addDecimals(left: string, sign: 1 | -1, right: string): string {
  const [a, b] = [toDecimal(left), toDecimal(right)];
  const exponent = Math.min(a.exponent, b.exponent);
  const scaled = (term: typeof a): bigint => term.digits * 10n ** BigInt(term.exponent - exponent);
  return `${scaled(a) + BigInt(sign) * scaled(b)}e${exponent}`;
}
