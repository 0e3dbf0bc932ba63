import { badInput, count, LIMITS } from "@io/core-lp/kit";
import { CST, Lexer } from "yaml";
import { lineAt, NESTING_RULE } from "./json";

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
    this.total += 1 + (this.#inside.get(name) ?? 0);
  }

  /** A new item starts at this depth, which ends the nodes of the anchors there and below. */
  nextItem(depth: number): void {
    for (let last = this.#open.at(-1); last && last.depth >= depth; last = this.#open.at(-1)) {
      this.#inside.set(last.name, this.total - last.totalBefore);
      this.#open.pop();
    }
  }
}

/**
 * Refuses deep nesting and many aliases from the tokens alone, since parsing a large file takes far longer.
 * Indentation does not show every level, so these counts may fall short. The exact ones follow after parsing.
 */
export function checkYamlLimits(text: string, file: string): void {
  const aliases = new AliasCount();
  const indents: number[] = [];
  let flowDepth = 0;
  let position = 0;
  let lineStart = 0;
  let itemStart: number | undefined;
  let isScalarText = false;
  for (const token of new Lexer().lex(text)) {
    const type: string | null = isScalarText ? "text" : CST.tokenType(token);
    isScalarText = type === "scalar";
    if (isScalarText || type === "doc-mode" || type === "flow-error-end") continue;
    if (type !== "space") itemStart ??= position;
    if (type === "flow-map-start" || type === "flow-seq-start") flowDepth++;
    else if (type === "flow-map-end" || type === "flow-seq-end") flowDepth = Math.max(0, flowDepth - 1);
    else if (type === "comma") aliases.nextItem(indents.length + flowDepth);
    else if (type === "anchor") aliases.anchor(token.slice(1), indents.length + flowDepth);
    else if (type === "alias") aliases.alias(token.slice(1));
    else if (flowDepth === 0 && (type === "seq-item-ind" || type === "explicit-key-ind" || type === "map-value-ind")) {
      const indent = (itemStart ?? position) - lineStart;
      while ((indents.at(-1) ?? -1) >= indent) indents.pop();
      aliases.nextItem(indents.push(indent));
      itemStart = undefined;
    }
    const isTooDeep = indents.length + flowDepth > LIMITS.nesting;
    if (isTooDeep || aliases.total > LIMITS.yamlAliases) {
      throw badInput(isTooDeep ? NESTING_RULE : ALIAS_RULE, { file, line: lineAt(text, position) });
    }
    position += token.length;
    if (token.endsWith("\n")) [lineStart, itemStart] = [position, undefined];
  }
}
