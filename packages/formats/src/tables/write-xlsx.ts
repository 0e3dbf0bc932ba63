import type { Writing } from "../bytes/source";
import type { OutputTable } from "./write-csv";

/** Writes a workbook with a sheet for each table. Text is stored as strings, never as formulas. */
export async function writeXlsx(tables: readonly OutputTable[]): Promise<Writing> {
  return (await import("./xlsx/write-workbook")).writeWorkbook(tables);
}
