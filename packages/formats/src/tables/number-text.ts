import type { Cell } from "./grid";

export type DecimalMark = "." | ",";

/** What a text means under each decimal mark. A mark under which it is no number has `undefined`. */
export type NumberReadings = Readonly<Record<DecimalMark, number | undefined>>;

const CURRENCY = String.raw`(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|CZK|kr\.?|zł|Kč)`;
const MINUS = "\\-−–‐‑";
const SPELLED = new RegExp(
  `^(?<before>(?:[\\s(+${MINUS}]|${CURRENCY})*)` +
    `(?<digits>[.,]?\\d(?:[\\d.,'’\\s]*\\d)?[.,]?)(?:[eE](?<exponent>[+\\-−]?\\d+))?` +
    `(?<after>(?:[\\s)%]|${CURRENCY})*)$`,
  "u",
);
const ANY_MINUS = new RegExp(`[${MINUS}]`, "g");

/** The signs around the digits, with `#` for the digits: at most one of plus, minus and parentheses. */
const SIGNS = /^(?:[+-]?#%?|\(#%?\)|\(#\)%)$/;

/** Groups of three, or India's groups of two before the last three. One file's groups all have the same separator. */
const GROUPED = /^[1-9]\d{0,2}([.,' ])(?:\d{3}(?:\1\d{3})*|(?:\d{2}\1)+\d{3})$/;

/** Longer text is never a number, and is not worth matching. */
const LONGEST_NUMBER = 400;

const MISSING = /^(?:na|n\/a|nan|)$/i;

/** Whether cleaned text says that there is no value. */
export const isMissing = (text: string): boolean => MISSING.test(text);

/** The digits in JavaScript's spelling, if they are well formed under this decimal mark. */
function underMark(digits: string, mark: DecimalMark, mayGroup: boolean): string | undefined {
  const [whole, fraction = "", excess] = digits.split(mark);
  if (excess !== undefined || /\D/.test(fraction)) return undefined;
  if (!/\D/.test(whole)) return `${whole}.${fraction}`;
  const isGrouped = mayGroup && GROUPED.test(whole.replace(/\s/g, " ").replaceAll("’", "'"));
  return isGrouped ? `${whole.replace(/\D/g, "")}.${fraction}` : undefined;
}

/** Reads a number as people write it: `−5`, `(5)`, `1.234,50 €`, `12%`. Returns `undefined` for any other text. */
export function numberReadings(text: string): NumberReadings | undefined {
  const parts = text.length > LONGEST_NUMBER ? undefined : SPELLED.exec(text)?.groups;
  if (parts === undefined) return undefined;
  const { before, digits, exponent, after } = parts;
  const signs = before || after ? `${before}#${after}`.replace(ANY_MINUS, "-").replace(/[^#%()+-]/g, "") : "#";
  if (!SIGNS.test(signs)) return undefined;
  const sign = /^[-(]/.test(signs) ? "-" : "";
  // A percent sign moves the exponent, since dividing by 100 would round a second time.
  const power = Number(exponent?.replace("−", "-") ?? 0) - (signs.includes("%") ? 2 : 0);
  const read = (mark: DecimalMark): number | undefined => {
    const plain = underMark(digits, mark, exponent === undefined);
    return plain === undefined ? undefined : Number(`${sign}${plain}e${Math.max(-9999, Math.min(power, 9999))}`) + 0;
  };
  const readings = { ".": read("."), ",": read(",") };
  return readings["."] === undefined && readings[","] === undefined ? undefined : readings;
}

/** Whether a cell is a number under either decimal mark. */
export function looksNumeric(cell: Cell | undefined): boolean {
  return typeof cell === "number" || (typeof cell === "string" && numberReadings(cell.trim()) !== undefined);
}
