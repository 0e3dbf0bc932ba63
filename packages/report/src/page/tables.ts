import type { Table } from "@io/core-lp";
import { count } from "@io/core-lp/kit";
import { numericColumns, showCell } from "../layout";
import type { Make } from "./elements";

/** A longer table starts folded, so that a browser need not lay it out. */
const MOST_OPEN_ROWS = 30;
/** Each fold of a long table holds this many rows. */
const ROWS_A_FOLD = 1000;
const MOST_CELLS = 150_000;

function drawRows(make: Make, table: Table, rows: Table["rows"]): HTMLElement {
  const isNumeric = numericColumns({ columns: table.columns, rows });
  const line = (tag: string, cells: Table["rows"][number]): HTMLElement =>
    make("tr", ...cells.map((cell, column) => make(isNumeric[column] ? `${tag}.n` : tag, showCell(cell))));
  const body = make("tbody", ...rows.map((row) => line("td", row)));
  const scroller = make("div.scroller", make("table", make("thead", line("th", table.columns)), body));
  scroller.setAttribute("tabindex", "0");
  return scroller;
}

/** How a fold gets its contents. */
export type Filler = (fold: HTMLElement, contents: () => HTMLElement[]) => void;

export const fillNow: Filler = (fold, contents) => fold.append(...contents());

/** For a page with a script, which may draw its report again and again. */
export const fillOnOpening: Filler = (fold, contents) =>
  fold.addEventListener("toggle", () => fillNow(fold, contents), { once: true });

function drawFolds(make: Make, table: Table, rows: Table["rows"], fill: Filler): HTMLElement[] {
  if (rows.length <= ROWS_A_FOLD) return [drawRows(make, table, rows)];
  return Array.from({ length: Math.ceil(rows.length / ROWS_A_FOLD) }, (_, index) => {
    const first = index * ROWS_A_FOLD;
    const part = rows.slice(first, first + ROWS_A_FOLD);
    const fold = make("details.fold", make("summary", `Rows ${first + 1} to ${first + part.length}`));
    fill(fold, () => [drawRows(make, table, part)]);
    return fold;
  });
}

/** A short table has its rows at once, and a long one gets them by `fill`. */
export function drawTable(make: Make, table: Table, fill: Filler): HTMLElement {
  const { title, columns, rows, detail } = table;
  const shown = rows.slice(0, Math.max(1, Math.floor(MOST_CELLS / columns.length)));
  const rest = `Only the first ${count(shown.length, "row")} are here. The result as JSON or xlsx has them all.`;
  const details = make(
    "details.table",
    make("summary", make("h3", title), make("span.aside", count(rows.length, "row"))),
    shown.length < rows.length ? make("p.aside", rest) : undefined,
  );
  const isShort = rows.length <= MOST_OPEN_ROWS;
  (isShort ? fillNow : fill)(details, () => drawFolds(make, table, shown, fill));
  if (isShort && !detail) details.setAttribute("open", "");
  return details;
}
