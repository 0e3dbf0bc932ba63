import type { IoError, Vector } from "@io/core-lp/kit";
import { badInput, count, MAGNITUDE_RULE, quote, withinMagnitude } from "@io/core-lp/kit";
import type { Reading } from "../bytes/source";
import { parseNumber } from "../models/numbers";

/** A line that is not blank. */
export interface Line {
  /** Without white space at either end. */
  readonly text: string;
  /** As it stands in the file. */
  readonly raw: string;
  readonly number: number;
}

/** Splits off a text's last word. Layouts are read from the right, since only names hold spaces. */
export function splitLast(text: string): [rest: string, word: string] {
  const gap = Math.max(text.lastIndexOf(" "), text.lastIndexOf("\t"));
  return [text.slice(0, Math.max(0, gap)).trimEnd(), text.slice(gap + 1)];
}

/** Gathers the values of a solution file, whatever its layout. */
export class Values {
  readonly #values = new Map<string, number>();

  constructor(readonly file: string) {}

  get size(): number {
    return this.#values.size;
  }

  fault(reason: string, line: Line): IoError {
    return badInput(reason, { file: this.file, line: line.number });
  }

  noSolution(line: Line): IoError {
    return this.fault(
      `the file holds no solution (it says ${quote(line.text)}); use one from a run that found a plan`,
      line,
    );
  }

  /** Adds `name value`, which is what is left of the line once the layout's other fields are gone. */
  addPair(pair: string, line: Line, layout = "name value"): void {
    const [name, text] = splitLast(pair);
    if (name === "")
      throw this.fault(`expected a line of a solution, "${layout}", but found ${quote(line.text)}`, line);
    this.add(name, text, line);
  }

  add(name: string, text: string, line: Line): void {
    const value = parseNumber(text);
    if (Number.isNaN(value)) {
      throw this.fault(`the value of ${quote(name)} is ${quote(text)}; write a number such as 12.5`, line);
    }
    if (!withinMagnitude(value)) throw this.fault(`the value of ${quote(name)} is ${text}: ${MAGNITUDE_RULE}`, line);
    const earlier = this.#values.get(name);
    if (earlier !== undefined && earlier !== value) {
      throw this.fault(`${quote(name)} is given twice, as ${earlier} and as ${value}; keep one`, line);
    }
    this.#values.set(name, value);
  }

  finish(layout: string, warnings: readonly string[] = []): Reading<Vector> {
    return { data: Object.fromEntries(this.#values), description: `${layout}: ${count(this.size, "value")}`, warnings };
  }
}
