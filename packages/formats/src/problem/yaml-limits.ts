import { badInput, count, LIMITS } from "@io/core-lp/kit";
import { lineAt, NESTING_RULE, stringEnd } from "./json";

export const ALIAS_RULE = `YAML may have at most ${count(LIMITS.yamlAliases, "alias", "aliases")}, counted as expanded; write the data out, or put it in a table`;

/** Counts aliases as they would be expanded: each is itself and all those inside its anchor's node. */
class AliasCount {
  total = 0;
  readonly #inside = new Map<string, number>();
  readonly #open: { name: string; depth: number; totalBefore: number }[] = [];

  anchor(name: string, depth: number): void {
    this.#open.push({ name, depth, totalBefore: this.total });
  }

  alias(name: string): void {
    const inside = this.#inside.get(name);
    // Without an anchor, this is a faulty alias or the continued text of a product.
    if (inside !== undefined) this.total += 1 + inside;
  }

  /** A new item starts at this depth, which ends the nodes of the anchors there and below. */
  nextItem(depth: number): void {
    for (let last = this.#open.at(-1); last && last.depth >= depth; last = this.#open.at(-1)) {
      this.#inside.set(last.name, this.total - last.totalBefore);
      this.#open.pop();
    }
  }
}

const COMMENT = /[^\n]*/y;
const SINGLE_QUOTED = /'[^']*'?/y;
const PROPERTY = /.[^\s,[\]{}]*/y;
const BLOCK_TEXT_END = /\n|:(?=\s)|\s(?=#)|$/g;
const FLOW_TEXT_END = /[\n,[\]{}]|:(?=[\s,[\]{}])|\s(?=#)|$/g;

function endOf(token: RegExp, text: string, start: number): number {
  token.lastIndex = start;
  return token.test(text) ? token.lastIndex : start + 1;
}

function startOf(token: RegExp, text: string, from: number): number {
  token.lastIndex = from;
  return token.exec(text)?.index ?? text.length;
}

/**
 * Refuses deep nesting and many aliases in one quick pass, since parsing a large file takes far longer. The text has
 * only line feeds. Indentation does not show every level, so these counts may fall short: the exact ones follow later.
 */
export function checkYamlLimits(text: string, file: string): void {
  const aliases = new AliasCount();
  const indents: number[] = [];
  let flowDepth = 0;
  let lineStart = 0;
  let itemStart = -1;
  for (let at = 0, end = 1; at < text.length; at = end++) {
    const sign = text[at];
    if (sign === "\n") [lineStart, itemStart] = [end, -1];
    if (sign === "\n" || sign === " " || sign === "\t") continue;
    if (itemStart < 0) itemStart = at;
    const depth = indents.length + flowDepth;

    if (sign === "[" || sign === "{") flowDepth++;
    else if (flowDepth > 0 && (sign === "]" || sign === "}")) flowDepth--;
    else if (flowDepth > 0 && sign === ",") aliases.nextItem(depth);
    else if (sign === "#") end = endOf(COMMENT, text, at);
    else if (sign === '"') end = stringEnd(text, at) + 1;
    else if (sign === "'") end = endOf(SINGLE_QUOTED, text, at);
    else if (sign === "&" || sign === "*" || sign === "!") {
      end = endOf(PROPERTY, text, at);
      if (sign === "&") aliases.anchor(text.slice(at + 1, end), depth);
      if (sign === "*") aliases.alias(text.slice(at + 1, end));
    } else if (flowDepth > 0) {
      if (sign !== ":") end = startOf(FLOW_TEXT_END, text, end);
    } else if ("-?:".includes(sign) && (text[end] ?? " ") <= " ") {
      const indent = itemStart - lineStart;
      while ((indents.at(-1) ?? -1) >= indent) indents.pop();
      aliases.nextItem(indents.push(indent));
      itemStart = -1;
    } else if (sign === "|" || sign === ">") {
      // A block of text runs up to the first line that is indented no further than its key.
      end = startOf(new RegExp(`\\n {0,${indents.at(-1) ?? 0}}\\S`, "g"), text, at);
    } else end = startOf(BLOCK_TEXT_END, text, end);

    const isTooDeep = indents.length + flowDepth > LIMITS.nesting;
    if (isTooDeep || aliases.total > LIMITS.yamlAliases) {
      throw badInput(isTooDeep ? NESTING_RULE : ALIAS_RULE, { file, line: lineAt(text, at) });
    }
  }
}
