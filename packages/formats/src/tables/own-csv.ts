import { count, LIMITS, type Vector, withinMagnitude } from "@io/core-lp/kit";
import type { Reading, Source } from "../bytes/source";
import { removeGuard } from "./grid";
import { hasMoreCells, splitText } from "./split-text";
import { writeCsv } from "./write-csv";

const COLUMNS = ["variable", "value"];

/**
 * Reads a vector whose bytes are just what `writeCsv` writes for it. Its names then need no cleaning, and get none:
 * they may have spaces at their ends, or be `Total`. Returns `undefined` for any other file.
 */
export function readOwnCsv(source: Source, text: string, known: ReadonlySet<string>): Reading<Vector> | undefined {
  if (source.bytes[0] !== 0xef || !text.startsWith(`${COLUMNS}\r\n`)) return undefined;
  if (hasMoreCells(text, ",", LIMITS.tableCells)) return undefined;
  const rows = splitText(text, ",")
    .rows.slice(1)
    .map(([name, value]) => [removeGuard(name), Number(value)] as const);
  // Excel saves a plain table with the same bytes, so a name that the model lacks gets the usual care.
  const isUsable = ([name, value]: (typeof rows)[number]): boolean =>
    withinMagnitude(value) && (known.size === 0 || known.has(name));
  if (!rows.every(isUsable) || new Map(rows).size < rows.length) return undefined;
  const { bytes } = writeCsv({ title: "", columns: COLUMNS, rows });
  if (bytes.length !== source.bytes.length || bytes.some((byte, at) => byte !== source.bytes[at])) return undefined;
  return {
    data: Object.fromEntries(rows),
    description: `comma-separated text, UTF-8: ${count(rows.length, "value")}, a row each`,
    warnings: rows.length === 0 ? [`${source.name} lists no values, so every one is 0.`] : [],
  };
}
