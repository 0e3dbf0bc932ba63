import type { Writing } from "../bytes/source";

/** A table of results. `null` is an empty cell. */
export interface OutputTable {
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number | null)[])[];
}

/** Text that a spreadsheet would run as a formula, or that our reader would take for such text with its guard. */
const NEEDS_GUARD = /^'*[=+\-@\t\r]/;

/** Every separator is quoted, since a spreadsheet in another locale splits at semicolons and could expose a formula. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;

function csvCell(value: string | number | null): string {
  if (typeof value !== "string") return value === null ? "" : String(value);
  const text = NEEDS_GUARD.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (row: OutputTable["rows"][number]): string => `${row.map(csvCell).join(",")}\r\n`;

/** Writes CSV in UTF-8 with a byte order mark. Text that a spreadsheet would run as a formula gains a leading `'`. */
export function writeCsv({ columns, rows }: OutputTable): Writing {
  const lines = [columns, ...rows].map(csvLine);
  return { bytes: new TextEncoder().encode(`\ufeff${lines.join("")}`), warnings: [] };
}
