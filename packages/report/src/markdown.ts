import type { Table } from "@io/core-lp";
import { numericColumns, showCell } from "./layout";

/** A table in Markdown, with numbers to the right. Its text is taken to be Markdown already. */
export function markdownTable({ columns, rows }: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const rule = numericColumns({ columns, rows }).map((isNumeric) => (isNumeric ? "---:" : "---"));
  const body = rows.map((row) => line(row.map((cell) => showCell(cell).replaceAll("|", "\\|"))));
  return [line(columns), line(rule), ...body].join("\n");
}
