import { count, type Vector, withinMagnitude } from "@io/core-lp/kit";
import type { Reading, Source } from "../bytes/source";
import { removeGuard } from "./grid";
import { setOwn } from "./records";
import { splitText } from "./split-text";
import { csvLine } from "./write-csv";

const HEADER = csvLine(["variable", "value"]);

/**
 * Reads a vector whose bytes are just what `writeCsv` writes for it. Its names then need no cleaning, and get none:
 * they may have spaces at their ends, or be `Total`. Returns `undefined` for any other file.
 */
export function readOwnCsv(source: Source, text: string, known: ReadonlySet<string>): Reading<Vector> | undefined {
  if (source.bytes[0] !== 0xef || !text.startsWith(HEADER)) return undefined;
  const vector: Record<string, number> = {};
  const { rows } = splitText(text, ",");
  let at = HEADER.length;
  for (let row = 1; row < rows.length; row++) {
    const [name, value] = [removeGuard(rows[row][0]), Number(rows[row][1])];
    const line = csvLine([name, value]);
    if (!text.startsWith(line, at) || !withinMagnitude(value) || Object.hasOwn(vector, name)) return undefined;
    // Excel saves a plain table with the same bytes, so a name that the model lacks gets the usual care.
    if (known.size > 0 && !known.has(name)) return undefined;
    setOwn(vector, name, value);
    at += line.length;
  }
  if (at < text.length) return undefined;
  return {
    data: vector,
    description: `comma-separated text, UTF-8: ${count(rows.length - 1, "value")}, a row each`,
    warnings: rows.length === 1 ? [`${source.name} lists no values, so every one is 0.`] : [],
  };
}
