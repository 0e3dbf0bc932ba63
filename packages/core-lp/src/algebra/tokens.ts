import { badInput, type IoError } from "../base/errors";
import { LIMITS, MAGNITUDE_RULE, withinMagnitude } from "../base/limits";
import { quote } from "../base/words";

/** A piece of an algebra string. `at` is its offset there. */
export interface Token {
  readonly type: "number" | "name" | "function" | "operator" | "relation";
  /** A number as it was written, a name without its quotes, or an operator or relation in its one standard spelling. */
  readonly text: string;
  readonly at: number;
}

/** An algebra string and the key under which the user gave it. */
export interface Written {
  readonly text: string;
  readonly key: string;
  /** The functions that it may call. Without any, no name is reserved and a comma has no meaning. */
  readonly functions?: readonly string[];
}

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const IDENTIFIER = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
const QUOTED = '"((?:[^"]|"")*)"';
const TOKEN = new RegExp(String.raw`\s*(?:(${NUMBER})|(${IDENTIFIER})|${QUOTED}|(<=|>=|==|=<|=>|\*\*|\S))`, "uy");

const RELATIONS = new Map(
  Object.entries({ "<=": "<=", "=<": "<=", "≤": "<=", ">=": ">=", "=>": ">=", "≥": ">=", "==": "==", "=": "==" }),
);
const OPERATORS = new Map([
  ...[..."+-*/^()"].map((operator): [string, string] => [operator, operator]),
  ...Object.entries({ "−": "-", "–": "-", "×": "*", "·": "*", "**": "^" }),
]);

const NO_ARGUMENT = "a function needs its argument in parentheses";

const EXCERPT = 20;

/** An error at an offset of the string, with the text around it. */
export function faultAt({ text, key }: Written, at: number, reason: string): IoError {
  const excerpt = `${at > EXCERPT ? "…" : ""}${text.slice(Math.max(0, at - EXCERPT), at + EXCERPT)}`;
  return badInput(
    `at character ${at + 1} of ${quote(at + EXCERPT < text.length ? `${excerpt}…` : excerpt)}, ${reason}`,
    {
      key,
    },
  );
}

function readToken(written: Written, match: RegExpExecArray): Token {
  const [whole, number, identifier, quoted, symbol] = match;
  const at = match.index + whole.length - whole.trimStart().length;
  if (number !== undefined) {
    if (!withinMagnitude(Number(number))) throw faultAt(written, at, MAGNITUDE_RULE);
    return { type: "number", text: number, at };
  }
  if (written.functions?.includes(identifier)) return { type: "function", text: identifier, at };
  if (written.functions && symbol === ",") return { type: "operator", text: symbol, at };
  if (symbol === undefined) return { type: "name", text: identifier ?? quoted.replaceAll('""', '"'), at };
  const relation = RELATIONS.get(symbol);
  if (relation) return { type: "relation", text: relation, at };
  const operator = OPERATORS.get(symbol);
  if (operator) return { type: "operator", text: operator, at };
  if (symbol === "<" || symbol === ">")
    throw faultAt(written, at, `a strict inequality has no optimum; write ${symbol}=`);
  if (symbol === '"') throw faultAt(written, at, "a double quote is never closed");
  throw faultAt(written, at, `${quote(symbol)} has no meaning; a name that holds it stands in double quotes`);
}

const isOperator = (token: Token | undefined, texts: string): boolean =>
  token?.type === "operator" && texts.includes(token.text);
const isValue = (token: Token | undefined): boolean => token?.type === "number" || token?.type === "name";
const endsOperand = (token: Token | undefined): boolean => isValue(token) || isOperator(token, ")");

/** Counts how deep parentheses, signs and powers go, so that the recursive parser never meets too many. */
class Depth {
  readonly #outside: number[] = [];
  #depth = 0;

  /** Takes the next token, and returns the depth there. */
  step(token: Token, previous: Token | undefined): number {
    if (isOperator(token, "(")) this.#outside.push(++this.#depth);
    else if (isOperator(token, ")")) this.#depth = (this.#outside.pop() ?? 1) - 1;
    else if (isOperator(token, "^") || (isOperator(token, "+-") && !endsOperand(previous))) this.#depth++;
    else if (!isValue(token)) this.#depth = this.#outside.at(-1) ?? 0;
    return this.#depth;
  }
}

/** Splits an algebra string. A number right before a name or parenthesis, as in `3x`, gains its `*`. */
export function tokenize(written: Written): Token[] {
  const tokens: Token[] = [];
  const depth = new Depth();
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(written.text); match; match = TOKEN.exec(written.text)) {
    const token = readToken(written, match);
    const previous = tokens.at(-1);
    if (depth.step(token, previous) > LIMITS.nesting) {
      throw faultAt(
        written,
        token.at,
        `the nesting of parentheses, signs and powers passes the limit of ${LIMITS.nesting}`,
      );
    }
    if (previous?.type === "function" && !isOperator(token, "(")) throw faultAt(written, token.at, NO_ARGUMENT);
    if (endsOperand(previous) && (isValue(token) || token.type === "function" || isOperator(token, "("))) {
      if (previous?.type !== "number" || token.type === "number") {
        const cure = written.functions
          ? `or call one of ${written.functions.join(", ")}`
          : "and put a name with spaces in double quotes";
        throw faultAt(written, token.at, `an operator is missing; write * to multiply, ${cure}`);
      }
      tokens.push({ type: "operator", text: "*", at: token.at });
    }
    tokens.push(token);
  }
  const last = tokens.at(-1);
  if (last?.type === "function") throw faultAt(written, last.at, NO_ARGUMENT);
  return tokens;
}

/** The names in an algebra string, however faulty the rest of it is. */
export function namesIn(text: string): string[] {
  return Array.from(text.matchAll(new RegExp(TOKEN, "guy"))).flatMap(
    ([, , identifier, quoted]) => identifier ?? quoted?.replaceAll('""', '"') ?? [],
  );
}
