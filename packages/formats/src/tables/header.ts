import { type Cell, filledCells, HEADER_ROWS, type HeaderFit, isBlank, type Row } from "./grid";
import { looksNumeric } from "./number-text";

/** The position of the header: the first row that fits. The rows above it are titles. */
export function findHeader(rows: readonly Row[], fit: HeaderFit): number | undefined {
  const end = Math.min(rows.length, HEADER_ROWS);
  let lone: { position: number; fit: number } | undefined;
  for (let position = 0; position < end; position++) {
    const rowFit = fit(rows[position], rows[position + 1]);
    if (rowFit <= (lone?.fit ?? 0)) continue;
    if (filledCells(rows[position]) > 1) return position;
    // A lone cell may be a title that happens to name a column, such as "Demand". A better row below it wins.
    lone = { position, fit: rowFit };
  }
  return lone?.position;
}

const hasNumbers = (cells: readonly Cell[]): boolean => cells.some(looksNumeric);

/** Recognizes a header whose names are not known in advance: it has several cells, or stands right above numbers. */
export const anyHeader: HeaderFit = (row, below) => {
  if (below === undefined) return Number(filledCells(row) > 1);
  if (filledCells(row) === 1) {
    const onlyColumn = filledCells(below) === 1 || isBlank(row[0]);
    return Number(onlyColumn && below.length === row.length && looksNumeric(below.at(-1)));
  }
  // A title with a separator in it has several cells too, but fewer than the header below it.
  return Number(below.length <= row.length || hasNumbers(below));
};
