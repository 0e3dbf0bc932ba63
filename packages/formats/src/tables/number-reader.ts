import { type IoError, MAGNITUDE_RULE, quote, withinMagnitude } from "@io/core-lp/kit";
import { type Cell, cleanText, type Grid, gridFault } from "./grid";
import { type DecimalMark, isMissing, type NumberReadings, numberReadings } from "./number-text";

const WHOLE = /^-?\d+$/;
const WITH_POINT = /^-?\d+\.\d+(?:[eE][+-]?\d+)?$/;
const INFINITE = /^[+\-−]?(?:inf|infinity|∞)$/i;

const CURE = 'give the table as { "file": …, "decimal": "." } or with "decimal": ","';

/** The decimal mark, and the cell that showed it unless the user gave it. */
interface Settled {
  readonly mark: DecimalMark;
  readonly by?: { readonly text: string; readonly line: number };
}

/** Reads the numbers of one file, which all share a decimal mark. */
export class NumberReader {
  readonly #grid: Grid;
  readonly #firstRow: number;
  readonly #usedColumns = new Set<number>();
  #searched = false;
  #settled: Settled | undefined;

  /** `firstRow` is the grid's first row of data. */
  constructor(grid: Grid, firstRow: number, decimal: DecimalMark | undefined) {
    this.#grid = grid;
    this.#firstRow = firstRow;
    this.#settled = decimal && { mark: decimal };
  }

  get mark(): DecimalMark | undefined {
    return this.#settled?.mark;
  }

  /** Says that a column of the grid holds numbers, so that its cells may settle the decimal mark. */
  use(column: number): void {
    if (this.#usedColumns.has(column)) return;
    this.#usedColumns.add(column);
    this.#searched = false;
  }

  /** A cell's number, or `undefined` if it is empty, `NA`, `n/a` or `NaN`. Other text is refused. */
  read(cell: Cell, line: number, header: string): number | undefined {
    const value = typeof cell === "number" ? cell + 0 : this.#parse(cell, line, header);
    if (value === undefined || withinMagnitude(value)) return value;
    throw gridFault(this.#grid, MAGNITUDE_RULE, line, header);
  }

  #parse(cell: Exclude<Cell, number>, line: number, header: string): number | undefined {
    const fault = (reason: string): IoError => gridFault(this.#grid, reason, line, header);
    if (typeof cell === "object") throw fault(`the cell holds ${cell.fault}`);
    // Nearly every cell of a large file is one of these two.
    if (WHOLE.test(cell) || (this.mark === "." && WITH_POINT.test(cell))) return Number(cell) + 0;

    const text = cleanText(cell);
    if (isMissing(text)) return undefined;
    const readings = numberReadings(text);
    if (readings === undefined) {
      if (INFINITE.test(text)) return Infinity;
      throw fault(`${quote(text)} is not a number; correct the cell, or leave its row out with "rows" or "where"`);
    }
    if (readings["."] === readings[","]) return readings["."];

    this.#settled ??= settledBy(readings, text, line) ?? this.#search();
    const mark = this.mark ?? this.#customaryMark(text);
    if (mark === undefined) {
      const both = `${readings["."]} or ${readings[","]}`;
      throw fault(`${quote(text)} may be ${both}, and no other cell shows the decimal mark; ${CURE}`);
    }
    const value = readings[mark];
    if (value !== undefined) return value;
    const by = this.#settled?.by;
    const cause = by ? `${quote(by.text)} on line ${by.line} shows` : '"decimal" gives';
    throw fault(`${quote(text)} contradicts the decimal mark "${mark}" that ${cause}; write all numbers in one way`);
  }

  /** Looks through the used columns for a cell with one reading. Rows left out count too: the mark is the file's. */
  #search(): Settled | undefined {
    if (this.#searched) return undefined;
    this.#searched = true;
    const { rows, lines } = this.#grid;
    for (let row = this.#firstRow; row < rows.length; row++) {
      for (const [column, cell] of rows[row].entries()) {
        if (typeof cell !== "string" || !this.#usedColumns.has(column) || WHOLE.test(cell)) continue;
        const text = cleanText(cell);
        const readings = numberReadings(text);
        const settled = readings && settledBy(readings, text, lines[row]);
        if (settled) return settled;
      }
    }
    return undefined;
  }

  /** Where no cell tells, `1.234` is a fraction except in a semicolon file, and `1,234` is whole in a comma file. */
  #customaryMark(text: string): DecimalMark | undefined {
    const { separator } = this.#grid;
    return (text.includes(".") ? separator !== ";" : separator === ",") ? "." : undefined;
  }
}

function settledBy(readings: NumberReadings, text: string, line: number): Settled | undefined {
  if (readings[","] === undefined) return { mark: ".", by: { text, line } };
  return readings["."] === undefined ? { mark: ",", by: { text, line } } : undefined;
}
