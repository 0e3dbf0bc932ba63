import { LIMITS } from "@io/core-lp/kit";
import { CELLS_RULE, type Cell, type Grid, gridFault, isBlank } from "../grid";
import { dateText, withoutMidnight } from "./dates";
import { Tags } from "./xml";

/** What the cells of all sheets refer to. */
export interface WorkbookContext {
  readonly strings: readonly string[];
  readonly dateStyles: readonly boolean[];
  readonly from1904: boolean;
}

const UNCOMPUTED = { fault: "a formula without a stored value; open the workbook in a spreadsheet and save it" };

/** The column of a reference such as `AB12`, from 0. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > 64; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

/** A cell as nearly all programs write it. One match is several times quicker than a walk through its tags. */
const USUAL_CELL = /<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(\w+)")?><v>([^<&_]+)<\/v><\/c>/y;

/** Reads the cell whose opening tag is the current one. */
function readCell(tags: Tags, context: WorkbookContext): Cell {
  const [style, type] = [tags.attribute("s"), tags.attribute("t")];
  let stored = "";
  let hasFormula = false;
  while (tags.next() && tags.name !== "c") {
    if (tags.closes) continue;
    if (tags.name === "v") stored = tags.text();
    else if (tags.name === "is") stored = tags.richText();
    else if (tags.name === "f") hasFormula = true;
  }
  if (stored === "") return hasFormula && type !== "str" ? UNCOMPUTED : "";
  return storedValue(stored, context, style, type);
}

function storedValue(stored: string, context: WorkbookContext, style = "0", type = "n"): Cell {
  switch (type) {
    case "n": {
      const value = Number(stored);
      if (Number.isNaN(value)) return stored;
      return context.dateStyles[Number(style)] ? (dateText(value, context.from1904) ?? value) : value;
    }
    case "s":
      return context.strings[Number(stored)] ?? { fault: "text that the workbook has lost; type it again" };
    case "b":
      return stored === "1" || stored === "true" ? "TRUE" : "FALSE";
    case "d":
      return withoutMidnight(stored);
    case "e":
      return { fault: `the error ${stored.slice(0, 20)}; correct its formula` };
    default:
      return stored;
  }
}

/** Reads a sheet's stored values. The size that the sheet declares is often wrong, so only filled cells count. */
export function readSheet(
  xml: string,
  context: WorkbookContext,
  place: Pick<Grid, "file" | "sheet">,
): Pick<Grid, "rows" | "lines"> {
  const rows: Cell[][] = [];
  const lines: number[] = [];
  let row: Cell[] = [];
  let line = 0;
  let column = -1;
  let cells = 0;
  function put(reference: string | undefined, cell: Cell): void {
    column = reference ? columnOf(reference) : column + 1;
    if (isBlank(cell) || column < 0) return;
    cells += Math.max(0, column + 1 - row.length);
    if (cells > LIMITS.tableCells) throw gridFault(place, CELLS_RULE, line);
    if (row.length === 0) {
      rows.push(row);
      lines.push(line);
    }
    while (row.length < column) row.push("");
    row[column] = cell;
  }

  const tags = new Tags(xml);
  while (tags.next() && !(tags.closes && tags.name === "sheetData")) {
    if (tags.closes) continue;
    if (tags.name === "row") {
      line = Number(tags.attribute("r")) || line + 1;
      column = -1;
      row = [];
    } else if (tags.name === "c") put(tags.attribute("r"), tags.isEmpty ? "" : readCell(tags, context));
    for (let usual = tags.take(USUAL_CELL); usual; usual = tags.take(USUAL_CELL)) {
      put(usual[1], storedValue(usual[4], context, usual[2], usual[3]));
    }
  }
  return { rows, lines };
}
