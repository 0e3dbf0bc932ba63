import { cellText, filledCells, isBlank, type Row } from "./grid";
import { isMissing, looksNumeric } from "./number-text";

/** The position of a header that holds known names, with a value below each and no more names further down. */
export function namesAcross(rows: readonly Row[], known: ReadonlySet<string>): number | undefined {
  const namesIn = (row: Row): number[] =>
    row.flatMap((cell, column) => (known.has(cellText(cell)) && !looksNumeric(cell) ? column : []));
  const header = rows.findIndex((row) => namesIn(row).length > 0);
  const below = rows.slice(header + 1);
  if (header < 0 || below.length === 0 || below.some((row) => namesIn(row).length > 0)) return undefined;
  return namesIn(rows[header]).some((column) => looksNumeric(below[0][column])) ? header : undefined;
}

/** Two columns of names and values. */
export interface NamesDown {
  /** The position of the first row of data. */
  readonly start: number;
  /** The columns before this one are empty. */
  readonly nameColumn: number;
}

/** Finds two columns of names and values under any headers, or none. */
export function namesDown(rows: readonly Row[], known: ReadonlySet<string>): NamesDown | undefined {
  const first = rows.findIndex((row) => filledCells(row) > 1 && row.some(looksNumeric));
  if (first < 0 || filledCells(rows[first]) > 2) return undefined;
  const nameColumn = rows[first].length - 2;
  const name = rows[first][nameColumn];
  if (isBlank(name) || (first > 0 && filledCells(rows[first - 1]) > 2)) return undefined;
  // Two headers above two numbers are a plan in one row, unless the first number is known to be a name.
  if (first > 0 && first === rows.length - 1 && looksNumeric(name) && !known.has(cellText(name))) return undefined;

  // A row with a faulty value must not pass for a header or a title, or its name would silently be 0.
  const isData = (row: Row): boolean => {
    const value = row[nameColumn + 1] ?? "";
    const isFaulty = typeof value === "object" || (value !== "" && isMissing(cellText(value)));
    return isFaulty || /^#/.test(cellText(value)) || known.has(cellText(row[nameColumn]));
  };
  const above = rows.slice(0, first);
  const header = above.findLastIndex((row) => row.length > nameColumn + 1 && !isData(row));
  const firstData = above.findIndex(isData);
  return { start: Math.min(header < 0 ? first : header + 1, firstData < 0 ? first : firstData), nameColumn };
}
