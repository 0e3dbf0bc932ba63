import { badInput, type IoError, LIMITS, MAGNITUDE_RULE, quote } from "@io/core-lp/kit";

export const NESTING_RULE = `the nesting of objects and arrays may be at most ${LIMITS.nesting} deep; flatten it`;

export const repeatedKey = (key: string): string => `the key ${quote(key)} is a duplicate; keep one`;

/** The line, from 1, of a position in a text with any line ends. */
export function lineAt(text: string, position: number): number {
  const before = text.slice(0, position);
  const lineEnd = before.includes("\n") ? "\n" : "\r";
  let line = 1;
  for (let at = before.indexOf(lineEnd); at >= 0; at = before.indexOf(lineEnd, at + 1)) line++;
  return line;
}

/** The position of the quote that ends the string opening at `start`, or the text's length. */
export function stringEnd(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return Math.min(at, text.length);
}

/** Where the nesting first passes the limit, if it does. This is quick enough to come before all else. */
function tooDeepAt(text: string): number | undefined {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 34) at = stringEnd(text, at);
    else if (code === 93 || code === 125) depth--;
    else if ((code === 91 || code === 123) && ++depth > LIMITS.nesting) return at;
  }
  return undefined;
}

const LITERAL = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?![\w.])/y;

/** Finds what `JSON.parse` lets pass or cannot place: repeated keys, infinite numbers, and the line of a fault. */
class JsonChecker {
  #at = 0;

  constructor(
    readonly text: string,
    readonly file: string,
  ) {}

  check(): void {
    this.#value();
    if (this.#peek() !== undefined) throw this.#unexpected("the end of the file");
  }

  #peek(): string | undefined {
    for (let code = this.text.charCodeAt(this.#at); code === 32 || code === 10 || code === 13 || code === 9; ) {
      code = this.text.charCodeAt(++this.#at);
    }
    return this.text[this.#at];
  }

  #value(): void {
    const first = this.#peek();
    if (first === "{") {
      const keys = new Set<string>();
      this.#items("}", () => this.#member(keys));
    } else if (first === "[") this.#items("]", () => this.#value());
    else if (first === '"') this.#string();
    else {
      LITERAL.lastIndex = this.#at;
      const literal = LITERAL.exec(this.text)?.[0];
      if (literal === undefined) throw this.#unexpected("a value");
      if (Math.abs(Number(literal)) === Infinity) throw this.#fault(MAGNITUDE_RULE);
      this.#at += literal.length;
    }
  }

  #items(closing: string, item: () => void): void {
    this.#at++;
    while (this.#peek() !== closing) {
      item();
      if (this.#peek() === closing) break;
      if (this.#peek() !== ",") throw this.#unexpected(`a comma or ${closing}`);
      const comma = this.#at++;
      if (this.#peek() === closing) throw this.#fault(`JSON allows no comma before ${closing}; remove it`, comma);
    }
    this.#at++;
  }

  #member(keys: Set<string>): void {
    if (this.#peek() !== '"') throw this.#unexpected("a key in double quotes");
    const key = this.#string();
    if (keys.has(key)) throw this.#fault(repeatedKey(key));
    keys.add(key);
    if (this.#peek() !== ":") throw this.#unexpected("a colon");
    this.#at++;
    this.#value();
  }

  #string(): string {
    const end = stringEnd(this.text, this.#at);
    let value = this.text.slice(this.#at + 1, end);
    if (end === this.text.length || /[\r\n]/.test(value)) {
      throw this.#fault("a JSON string does not end on its line; add the closing quote");
    }
    try {
      if (/[\\\p{Cc}]/u.test(value)) value = JSON.parse(`"${value}"`);
    } catch {
      throw this.#fault("a JSON string holds a tab or a lone backslash; write \\t for a tab, and / or \\\\ in a path");
    }
    this.#at = end + 1;
    return value;
  }

  #unexpected(expected: string): IoError {
    const rest = this.text.slice(this.#at, this.#at + 30);
    if (rest === "") return this.#fault(`the JSON is truncated: it ends where ${expected} should follow`);
    if (/^(?:\/[/*]|#)/.test(rest)) return this.#fault("JSON has no comments; remove this one, or use YAML");
    if (/^-?(?:Infinity|NaN)/.test(rest)) return this.#fault(`${MAGNITUDE_RULE}, or null for no bound`);
    const found = /^[^\s,:\]}]+/.exec(rest)?.[0] ?? rest[0];
    return this.#fault(`this is not valid JSON: expected ${expected}, but found ${quote(found)}`);
  }

  #fault(reason: string, position = this.#at): IoError {
    return badInput(reason, { file: this.file, line: lineAt(this.text, position) });
  }
}

export function parseJson(text: string, file: string): unknown {
  const tooDeep = tooDeepAt(text);
  if (tooDeep !== undefined) throw badInput(NESTING_RULE, { file, line: lineAt(text, tooDeep) });
  new JsonChecker(text, file).check();
  return JSON.parse(text);
}
