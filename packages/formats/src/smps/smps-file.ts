import {
  badInput,
  formatNumber,
  type IoError,
  MAGNITUDE_RULE,
  quote,
  unsupported,
  withinMagnitude,
} from "@io/core-lp/kit";
import { Lines } from "../models/mps/lines";
import { parseNumber } from "../models/numbers";

/** Probabilities that are rounded to three digits miss a total of 1 by less than this. */
const ROUNDING_OF_TOTAL = 0.005;

/** A line without its comment. */
export interface Line {
  readonly words: readonly string[];
  /** The keyword, in capitals, if the line opens a section. */
  readonly header?: string;
}

/** What the readers of the files beside the core share: the current line, and faults, warnings and numbers at it. */
export class SmpsFile {
  /** The line that a fault is reported at. */
  line = 1;
  readonly warnings: string[] = [];

  constructor(
    readonly name: string,
    private readonly text: string,
  ) {}

  /** The words of each line that holds more than a comment. `isName` tells names that open with `*` or `$` from comments. */
  *wordsByLine(isName: (word: string) => boolean = () => false): Generator<readonly string[]> {
    const lines = new Lines(this.text);
    while (lines.next()) {
      this.line = lines.number;
      const comment = lines.words.findIndex((word) => /^[*$]/.test(word) && !(lines.indented && isName(word)));
      const words = comment < 0 ? lines.words : lines.words.slice(0, comment);
      if (words.length > 0) yield words;
    }
  }

  /** The lines up to ENDATA. Headers may be indented and data need not be, so `isData` decides where a name is a keyword. */
  *untilEnd(
    keywords: readonly string[],
    isName: (word: string) => boolean,
    isData: (words: readonly string[]) => boolean,
  ): Generator<Line> {
    // A file that is cut short would else fail on its last, partial line.
    const isWhole = /^\s*ENDATA/im.test(this.text);
    for (const words of this.wordsByLine(isName)) {
      if (!isWhole) continue;
      const keyword = words[0].toUpperCase();
      const isHeader = (keyword === "ENDATA" || keywords.includes(keyword)) && !isData(words);
      if (isHeader && keyword === "ENDATA") return;
      yield isHeader ? { words, header: keyword } : { words };
    }
    throw this.fault("the file is truncated: it ends without ENDATA; copy or export it again");
  }

  fault(reason: string, line = this.line): IoError {
    return badInput(reason, { file: this.name, line });
  }

  refusal(reason: string, line = this.line): IoError {
    return unsupported(reason, { file: this.name, line });
  }

  warn(clause: string): void {
    this.warnings.push(`${this.name}: ${clause}.`);
  }

  number(text: string): number {
    const value = parseNumber(text);
    if (Number.isNaN(value)) throw this.fault(`${quote(text)} is not a number; write one such as 12.5 or 1e-3`);
    if (!withinMagnitude(value)) throw this.fault(`${text} is too large: ${MAGNITUDE_RULE}`);
    return value;
  }

  probability(text: string): number {
    if (parseNumber(text) >= 0) return this.number(text);
    throw this.fault(`${quote(text)} is no probability; write a number from 0 to 1`);
  }

  /** Probabilities as shares of their total. `whose` says what they belong to, and `line` where that starts. */
  normalized(probabilities: readonly number[], whose: string, line: number): number[] {
    const total = probabilities.reduce((sum, probability) => sum + probability, 0);
    if (total === 0) throw this.fault(`every probability of ${whose} is 0; give at least one a positive value`, line);
    if (Math.abs(total - 1) > ROUNDING_OF_TOTAL) {
      this.warn(`the probabilities of ${whose} add up to ${formatNumber(total)}, and were divided by that`);
    }
    return probabilities.map((probability) => probability / total);
  }
}
