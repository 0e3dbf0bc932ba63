import { type IoError, MAGNITUDE_RULE, quote, withinMagnitude } from "@io/core-lp/kit";
import { type Cell, cleanText, type Grid, gridFault } from "./grid";
import { type DecimalMark, isMissing, PLAIN, type Spelling, spellingOf, valueUnder } from "./number-text";

const WHOLE = /^-?\d+$/;
const WITH_COMMA = /^-?\d+,\d+$/;
/** Whole, or like `1.234`: neither tells the decimal mark. */
const UNTELLING = /^-?(?:\d+|[1-9]\d{0,2}\.\d{3})$/;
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
    if (typeof cell === "object") throw gridFault(this.#grid, `the cell holds ${cell.fault}`, line, header);
    // Nearly every cell of a large file is written as programs write it.
    const pointIsCustom = this.#searched && this.#grid.separator !== ";";
    const quick = this.mark === "." ? PLAIN : this.mark === undefined && pointIsCustom ? UNTELLING : WHOLE;
    if (quick.test(cell)) return Number(cell) + 0;
    if (this.mark === "," && WITH_COMMA.test(cell)) return Number(cell.replace(",", ".")) + 0;

    const spelling = spellingOf(cell) ?? spellingOf(cleanText(cell));
    const value = spelling && this.mark && valueUnder(spelling, this.mark);
    return value ?? this.#parseWithCare(cleanText(cell), spelling, line, header);
  }

  /** Reads a cell that may settle the decimal mark, be in doubt or be faulty. */
  #parseWithCare(text: string, spelling: Spelling | undefined, line: number, header: string): number | undefined {
    if (isMissing(text)) return undefined;
    const fault = (reason: string): IoError => gridFault(this.#grid, reason, line, header);
    const readings = { ".": spelling && valueUnder(spelling, "."), ",": spelling && valueUnder(spelling, ",") };
    if (readings["."] === readings[","]) {
      if (readings["."] !== undefined) return readings["."];
      if (INFINITE.test(text)) return Infinity;
      throw fault(`${quote(text)} is not a number; correct the cell, or leave its row out with "rows" or "where"`);
    }

    this.#settled ??= settledBy(text, line) ?? this.#search();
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
      for (let column = 0; column < rows[row].length; column++) {
        const cell = rows[row][column];
        if (typeof cell !== "string" || !this.#usedColumns.has(column) || UNTELLING.test(cell)) continue;
        const settled = settledBy(cleanText(cell), lines[row]);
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

/** The decimal mark that a text shows by being a number under that mark alone. */
function settledBy(text: string, line: number): Settled | undefined {
  const spelling = spellingOf(text);
  const marks = ([".", ","] as const).filter((mark) => spelling && valueUnder(spelling, mark) !== undefined);
  return marks.length === 1 ? { mark: marks[0], by: { text, line } } : undefined;
}
