import type { Cell } from "./grid";

export type DecimalMark = "." | ",";

/** A number as written, before its points and commas are given a meaning. */
export interface Spelling {
  readonly negative: boolean;
  readonly digits: string;
  /** The power of ten, from an exponent and a percent sign. */
  readonly power: number;
  readonly mayGroup: boolean;
}

const CURRENCY = String.raw`(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|CZK|kr\.?|zł|Kč)`;
const MINUS = "\\-−–‐‑";
const SPELLED = new RegExp(
  `^((?:[\\s(+${MINUS}]|${CURRENCY})*)` +
    `([.,]?\\d(?:[\\d.,'’\\s]*\\d)?[.,]?)(?:[eE]([+\\-−]?\\d+))?` +
    `((?:[\\s)%]|${CURRENCY})*)$`,
  "u",
);
const ANY_MINUS = new RegExp(`[${MINUS}]`, "g");

/** The signs around the digits, with `#` for the digits: at most one of plus, minus and parentheses. */
const SIGNS = /^(?:[+-]?#%?|\(#%?\)|\(#\)%)$/;

/** Groups of three digits, or India's groups of two before the last three. */
const grouped = (separator: string): string =>
  String.raw`[1-9]\d{0,2}(?:(?:${separator}\d{3})+|(?:${separator}\d{2})+${separator}\d{3})`;

const wellFormed = (mark: string, other: string): RegExp =>
  new RegExp(`^(?:\\d*|${[other, "['’]", "\\s"].map(grouped).join("|")})(?:${mark}\\d*)?$`);

const UNDER_MARK = {
  ".": { wellFormed: wellFormed("\\.", ","), grouping: /[^\d.]/g },
  ",": { wellFormed: wellFormed(",", "\\."), grouping: /[^\d,]/g },
};

/** Longer text is never a number, and is not worth matching. */
const LONGEST_NUMBER = 400;

/** A number as programs write it, which `Number` reads. */
export const PLAIN = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

const MISSING = /^(?:na|n\/a|nan|)$/i;

/** Whether cleaned text says that there is no value. */
export const isMissing = (text: string): boolean => MISSING.test(text);

/** Takes apart a number as people write it: `−5`, `(5)`, `1.234,50 €`, `12%`. Any other text gives `undefined`. */
export function spellingOf(text: string): Spelling | undefined {
  const parts = text.length > LONGEST_NUMBER ? null : SPELLED.exec(text);
  if (parts === null) return undefined;
  const [, before, digits, exponent, after] = parts;
  const signs = before || after ? `${before}#${after}`.replace(ANY_MINUS, "-").replace(/[^#%()+-]+/g, "") : "#";
  if (!SIGNS.test(signs)) return undefined;
  // A percent sign moves the exponent, since dividing by 100 would round a second time.
  const power = (exponent ? Number(exponent.replace("−", "-")) : 0) - (signs.includes("%") ? 2 : 0);
  const negative = signs[0] === "-" || signs[0] === "(";
  return { negative, digits, power: Math.max(-9999, Math.min(power, 9999)), mayGroup: exponent === undefined };
}

/** The number under a decimal mark, or `undefined` if it is ill formed under that mark. */
export function valueUnder({ negative, digits, power, mayGroup }: Spelling, mark: DecimalMark): number | undefined {
  const { wellFormed, grouping } = UNDER_MARK[mark];
  if (!wellFormed.test(digits)) return undefined;
  const plain = digits.replace(grouping, "").replace(",", ".");
  if (!mayGroup && plain.length < digits.length) return undefined;
  const size = Number(power === 0 ? plain : `${plain}e${power}`);
  return negative ? 0 - size : size;
}

/** Whether a cell is a number under either decimal mark. */
export function looksNumeric(cell: Cell | undefined): boolean {
  if (typeof cell !== "string") return typeof cell === "number";
  if (PLAIN.test(cell)) return true;
  const spelling = spellingOf(cell.trim());
  return spelling !== undefined && (valueUnder(spelling, ".") ?? valueUnder(spelling, ",")) !== undefined;
}
