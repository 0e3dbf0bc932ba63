import type { IndexedModel } from "@io/core-lp/kit";
import { LIMITS, nearestClause, quote } from "@io/core-lp/kit";
import type { Draft } from "../draft";
import { addDecimals, parseNumber } from "../numbers";

/** Stand for a row's position where it is no constraint. */
export const OBJECTIVE = -1;
export const DROPPED = -2;

/** A number that a line of the RHS or RANGES section gives to a row. */
interface Given {
  readonly value: number;
  readonly text: string;
  readonly line: number;
}

/** The rows of an MPS file. Their entries arrive column by column, and are sorted into rows at the end. */
export class Rows {
  readonly positions = new Map<string, number>();
  /** The row that OBJNAME asks for. */
  wantedObjective: string | undefined;
  objective: string | undefined;
  readonly #draft: Draft;
  readonly #names: string[] = [];
  readonly #types: string[] = [];
  readonly #given = { RHS: new Map<number, Given>(), RANGES: new Map<number, Given>() };
  readonly #freeRows: string[] = [];
  readonly #cuts: string[] = [];
  /** For each entry, its row, column and line. */
  #places = new Int32Array(3 * 1024);
  #values = new Float64Array(1024);
  #size = 0;

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  declare(letter: string, name: string, isCut: boolean): void {
    const type = letter.toUpperCase();
    if (!["N", "L", "G", "E"].includes(type)) {
      throw this.#draft.fault(`${quote(letter)} is no type of row; use N, L, G or E`);
    }
    if (this.positions.has(name)) throw this.#draft.fault(`the row ${quote(name)} is declared twice; rename one`);
    if (type === "N" && this.objective === undefined && (this.wantedObjective ?? name) === name) {
      this.objective = name;
      this.positions.set(name, OBJECTIVE);
    } else if (type === "N" || isCut) {
      (isCut ? this.#cuts : this.#freeRows).push(name);
      this.positions.set(name, DROPPED);
    } else {
      this.#types.push(type);
      this.positions.set(name, this.#names.push(name) - 1);
    }
  }

  require(name: string): number {
    const row = this.positions.get(name);
    if (row !== undefined) return row;
    throw this.#draft.fault(`the row ${quote(name)} is not in ROWS${nearestClause(name, this.positions.keys())}`);
  }

  addEntry(row: number, column: number, value: number): void {
    const entry = this.#size++;
    this.#draft.checkNonzeros(this.#size);
    if (entry === this.#values.length) {
      const [places, values] = [this.#places, this.#values];
      this.#places = new Int32Array(2 * places.length);
      this.#places.set(places);
      this.#values = new Float64Array(2 * values.length);
      this.#values.set(values);
    }
    this.#places[3 * entry] = row;
    this.#places[3 * entry + 1] = column;
    this.#places[3 * entry + 2] = this.#draft.line;
    this.#values[entry] = value;
  }

  give(section: "RHS" | "RANGES", name: string, value: number, text: string): void {
    const draft = this.#draft;
    const row = this.require(name);
    if (row === DROPPED) return;
    const earlier = this.#given[section].get(row);
    if (earlier !== undefined && earlier.value !== value) {
      throw draft.fault(`${section} gives ${quote(name)} a second value, after line ${earlier.line}; keep one`);
    }
    this.#given[section].set(row, { value, text, line: draft.line });
    if (row === OBJECTIVE && section === "RHS") draft.constant = 0 - draft.checked(value, name);
  }

  rightHandSide(row: number): number {
    return this.#given.RHS.get(row)?.value ?? 0;
  }

  /** The line that gives a column its entry in a row. */
  lineOf(row: number, column: number): number | undefined {
    for (let entry = 0; entry < this.#size; entry++) {
      if (this.#places[3 * entry] === row && this.#places[3 * entry + 1] === column) return this.#places[3 * entry + 2];
    }
    return undefined;
  }

  finish(): IndexedModel["constraints"] {
    this.#draft.warnOf(this.#freeRows, "these N rows are not the objective, and were dropped");
    this.#draft.warnOf(this.#cuts, "these user cuts only help a solver, and were dropped");
    const sides = this.#names.map((_, row) => this.#sides(row));
    return {
      names: this.#names,
      lower: sides.map(([lower]) => lower),
      upper: sides.map(([, upper]) => upper),
      ...this.#sortEntries(),
    };
  }

  #sides(row: number): [lower: number | null, upper: number | null] {
    const draft = this.#draft;
    const [name, type] = [this.#names[row], this.#types[row]];
    const [rhs, range] = [this.#given.RHS.get(row), this.#given.RANGES.get(row)];
    const value = rhs?.value ?? 0;
    if (rhs) draft.line = rhs.line;
    const lower = type === "L" ? null : draft.bound(value, "lower", name);
    const upper = type === "G" ? null : draft.bound(value, "upper", name);
    if (range === undefined) return [lower, upper];

    draft.line = range.line;
    const sign = type === "G" || (type === "E" && range.value > 0) ? 1 : -1;
    const other =
      Math.abs(range.value) >= LIMITS.infiniteBound
        ? sign * Infinity
        : parseNumber(addDecimals(String(draft.checked(value, name)), sign, range.text.replace(/^[+-]/, "")));
    return sign > 0 ? [lower, draft.bound(other, "upper", name)] : [draft.bound(other, "lower", name), upper];
  }

  #sortEntries(): Pick<IndexedModel["constraints"], "starts" | "indices" | "values"> {
    const [places, size] = [this.#places, this.#size];
    const starts = new Array<number>(this.#names.length + 1).fill(0);
    for (let entry = 0; entry < size; entry++) starts[places[3 * entry] + 1]++;
    for (let row = 1; row < starts.length; row++) starts[row] += starts[row - 1];
    const next = Int32Array.from(starts);
    const order = new Int32Array(size);
    for (let entry = 0; entry < size; entry++) order[next[places[3 * entry]]++] = entry;

    const indices = new Array<number>(size);
    const values = new Array<number>(size);
    const lastRow = new Int32Array(this.#draft.names.length).fill(-1);
    for (let position = 0; position < size; position++) {
      const entry = order[position];
      const row = places[3 * entry];
      const column = places[3 * entry + 1];
      if (lastRow[column] === row) {
        throw this.#draft.fault(repeatedEntry(this.#draft.names[column], this.#names[row]), places[3 * entry + 2]);
      }
      lastRow[column] = row;
      indices[position] = column;
      values[position] = this.#values[entry];
    }
    return { starts, indices, values };
  }
}

/** Some solvers add repeated entries, some keep the first and some the last, so none of these can be assumed. */
export const repeatedEntry = (column: string, row: string): string =>
  `the column ${quote(column)} has a second entry in the row ${quote(row)}; keep one, or add them up`;
