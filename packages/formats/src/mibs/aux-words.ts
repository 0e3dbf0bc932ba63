import { badInput, type IoError, MAGNITUDE_RULE, quote, withinMagnitude } from "@io/core-lp/kit";
import { parseNumber } from "../models/numbers";

/** A word of an auxiliary file, and where in the text it starts. */
export interface Word {
  readonly text: string;
  readonly at: number;
}

const COMMENT = /^([#*\\]|\/\/)/;

/** Steps through the words of an auxiliary file, which may be spread over its lines in any way. */
export class AuxWords {
  /** White space is what it is in MPS, so that each name of a model is one word. */
  readonly #word = /[!-\u009f\u00a1-\uffff]+/g;
  readonly #rest = /[^\r\n]*/y;
  #at = 0;

  constructor(
    readonly text: string,
    readonly file: string,
  ) {}

  /** The line that a place in the text lies in, by default the last one with a word. */
  lineOf(at = this.text.trimEnd().length): number {
    const { text } = this;
    let line = 1;
    for (let index = 0; index < at; index++) {
      const code = text.charCodeAt(index);
      if (code === 10 || (code === 13 && text.charCodeAt(index + 1) !== 10)) line++;
    }
    return line;
  }

  /** The key says what the file is, whatever its extension. Without a word, the fault lies at the file's end. */
  fault(reason: string, word?: Word): IoError {
    return badInput(reason, { file: this.file, line: this.lineOf(word?.at), key: "aux" });
  }

  /** The next word outside comments, without taking it. What `isName` accepts opens no comment. */
  peek(isName?: (text: string) => boolean): Word | undefined {
    for (let from = this.#at; ; ) {
      this.#word.lastIndex = from;
      const match = this.#word.exec(this.text);
      if (match === null) return undefined;
      if (!COMMENT.test(match[0]) || isName?.(match[0])) return { text: match[0], at: match.index };
      from = match.index + this.#lineFrom(match.index).length;
    }
  }

  take(word: Word): Word {
    this.#at = word.at + word.text.length;
    return word;
  }

  /** Takes a word with the rest of its line, and returns their text. */
  takeLine(word: Word): string {
    return this.take({ text: this.#lineFrom(word.at), at: word.at }).text.trim();
  }

  /** Takes the word that must follow another. */
  after(word: Word, what: string, isName?: (text: string) => boolean): Word {
    const next = this.peek(isName);
    if (next) return this.take(next);
    throw this.fault(`the file is truncated: ${quote(word.text)} lacks ${what}; copy or export it again`, word);
  }

  numberAfter(word: Word): number {
    const next = this.after(word, "its number");
    const value = parseNumber(next.text);
    if (withinMagnitude(value)) return value;
    if (!Number.isNaN(value)) throw this.fault(`${quote(next.text)} is too large: ${MAGNITUDE_RULE}`, next);
    throw this.fault(`${quote(word.text)} needs a number, not ${quote(next.text)}; write one such as 12.5`, word);
  }

  #lineFrom(at: number): string {
    this.#rest.lastIndex = at;
    return this.#rest.exec(this.text)?.[0] ?? "";
  }
}
