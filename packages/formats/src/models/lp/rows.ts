import type { IndexedModel } from "@io/core-lp/kit";
import { quote } from "@io/core-lp/kit";
import { FreshNames } from "../names";
import type { Cursor } from "./cursor";
import type { Sum, SumReader } from "./sums";

/**
 * Most solvers read no two-sided row, so the writer splits one in two and ends the second half with this comment.
 * The reader joins the halves again if their terms still agree.
 */
export const UPPER_SIDE = " \\ the upper side of the row above";

/** Reads the rows of an LP file. */
export class RowReader {
  readonly #cursor: Cursor;
  readonly #sums: SumReader;
  readonly #labels: (string | undefined)[] = [];
  readonly #lower: (number | null)[] = [];
  readonly #upper: (number | null)[] = [];
  readonly #starts = [0];
  readonly #indices: number[] = [];
  readonly #values: number[] = [];
  readonly #cuts: string[] = [];

  constructor(cursor: Cursor, sums: SumReader) {
    this.#cursor = cursor;
    this.#sums = sums;
  }

  read(isCut: boolean): void {
    const cursor = this.#cursor;
    const { draft } = cursor;
    const label = cursor.at("label") ? cursor.take().text : undefined;
    const name = label ?? `c${this.#labels.length + 1}`;
    const [least, most] = this.#readSides(label !== undefined, name);
    const lower = draft.bound(least, "lower", name);
    const upper = draft.bound(most, "upper", name);
    if (isCut) {
      this.#sums.collect(() => undefined);
      this.#cuts.push(name);
      return;
    }
    this.#sums.collect((column, coefficient) => {
      this.#indices.push(column);
      this.#values.push(coefficient);
    });
    if (lower === null && cursor.lexer.text.startsWith(UPPER_SIDE, cursor.previous.end) && this.#join(upper)) return;
    draft.checkNonzeros(this.#indices.length);
    this.#labels.push(label);
    this.#lower.push(lower);
    this.#upper.push(upper);
    this.#starts.push(this.#indices.length);
  }

  /** Reads a row after its label, and returns the least and the most that its terms may add up to. */
  #readSides(labeled: boolean, name: string): [number, number] {
    const cursor = this.#cursor;
    const { draft } = cursor;
    const left = this.#sums.read("left");
    if (left.isEmpty && !(labeled && cursor.at("relation"))) throw cursor.expected("a row such as x + y <= 4");
    if (!cursor.at("relation")) {
      const what = `"+", "-" or a relation such as "<=" after ${quote(cursor.previous.text)}`;
      throw cursor.expected(what, cursor.previous.line);
    }
    const relation = cursor.take().value;
    const opensWithNumber = !left.hasVariables && !left.isEmpty;
    const second = this.#readSide(opensWithNumber ? "middle" : "right");

    /** The sides of `terms + inner (relation) outer`. */
    const sides = (inner: Sum, direction: number, outer: Sum): [number, number] => {
      const value = outer.constant - draft.checked(inner.constant, name);
      return [direction < 0 ? -Infinity : value, direction > 0 ? Infinity : value];
    };
    if (!opensWithNumber || !cursor.at("relation")) {
      if (cursor.at("relation")) throw draft.fault(TWO_SIDED);
      return opensWithNumber && second.hasVariables ? sides(second, -relation, left) : sides(left, relation, second);
    }
    const sameDirection = cursor.take().value === relation && relation !== 0;
    const third = this.#readSide("right");
    if (!sameDirection || third.hasVariables || cursor.at("relation")) throw draft.fault(TWO_SIDED);
    const [low, high] = relation < 0 ? [left, third] : [third, left];
    return [sides(second, 1, low)[0], sides(second, -1, high)[1]];
  }

  #readSide(position: "middle" | "right"): Sum {
    const cursor = this.#cursor;
    const sum = this.#sums.read(position);
    if (sum.isEmpty) throw cursor.expected("a number after the relation", cursor.previous.line);
    const { indent, kind } = cursor.token;
    if (indent < 0 && kind !== "relation" && kind !== "label" && cursor.header() === undefined) {
      throw cursor.expected("the end of the row");
    }
    return sum;
  }

  /** Makes the terms just collected the upper side of the last row, if they repeat its terms. */
  #join(upper: number | null): boolean {
    const last = this.#labels.length - 1;
    if (last < 0 || this.#upper[last] !== null) return false;
    const [start, end] = this.#starts.slice(last);
    const size = end - start;
    const repeats = (list: readonly number[]): boolean =>
      list.length === end + size && list.slice(end).every((item, index) => item === list[start + index]);
    if (!repeats(this.#indices) || !repeats(this.#values)) return false;
    this.#indices.length = end;
    this.#values.length = end;
    this.#upper[last] = upper;
    return true;
  }

  /** Names are settled last, so that a generated one cannot collide with a label further down. */
  finish(): IndexedModel["constraints"] {
    const { draft } = this.#cursor;
    const fresh = new FreshNames(this.#labels.filter((label) => label !== undefined));
    const used = new Set<string>();
    const repeated = new Set<string>();
    const names = this.#labels.map((label, row) => {
      if (label === undefined) return fresh.take(`c${row + 1}`);
      if (!used.has(label)) {
        used.add(label);
        return label;
      }
      repeated.add(label);
      return fresh.take(label);
    });
    draft.warnOf(
      repeated,
      "several rows share each of these names, so the later ones got the endings _2, _3 and so on",
    );
    draft.warnOf(this.#cuts, "these user cuts only help a solver, and were dropped");
    const [starts, indices, values] = [this.#starts, this.#indices, this.#values];
    return { names, lower: this.#lower, upper: this.#upper, starts, indices, values };
  }
}

const TWO_SIDED = "a row with two relations has a number at each end and points one way; write it as 1 <= x + y <= 4";
