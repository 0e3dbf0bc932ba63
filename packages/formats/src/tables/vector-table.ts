import { count, quote, type Vector } from "@io/core-lp/kit";
import type { Reading } from "../bytes/source";
import { ColumnPlan } from "./assign";
import type { WantedColumns } from "./columns";
import { cellText, cleanText, type Grid, gridFault, HEADER_ROWS, type HeaderFit, sheetsClause } from "./grid";
import { anyHeader, findHeader } from "./header";
import { looksNumeric } from "./number-text";
import type { TableOptions } from "./options";
import { likeliestHeader, readBody } from "./read-table";
import { setOwn } from "./records";
import { type Body, bodyOf } from "./table";
import { namesAcross, namesDown } from "./vector-layout";

/** A row for each name. */
const LONG: WantedColumns = {
  columns: [
    { name: "variable", type: "text", presence: "needed", aliases: ["name", "var", "variable name", "column", "id"] },
    { name: "value", type: "number", presence: "needed", aliases: ["val", "solution", "level", "activity"] },
  ],
};

const LAYOUTS =
  'a solution or other vector is two columns of names and values, or one row below its names; choose the two with "columns": ' +
  '{ "variable": …, "value": … }, or the row with "rows" or "where"';

/** Recognizes the top row of a vector's table, best of all if it has the usual headers. */
export function vectorFit({ columns }: TableOptions): HeaderFit {
  const plan = new ColumnPlan(LONG, columns);
  return (row, below) => plan.fit(row, below) || anyHeader(row, below);
}

/**
 * Reads a vector from a table with a row for each name, or from one with a column for each.
 * `known` holds the names that are likely to occur. They tell the two layouts apart, and a name from a `Total`.
 */
export async function vectorFromGrid(
  grid: Grid,
  options: TableOptions,
  known: ReadonlySet<string>,
): Promise<Reading<Vector>> {
  const top = grid.rows.slice(0, HEADER_ROWS);
  const plan = new ColumnPlan(LONG, options.columns);
  const isChosen = LONG.columns.some(({ name }) => options.columns?.[name] !== undefined);
  const across = isChosen ? undefined : namesAcross(top, known);
  if (across !== undefined) return readWide(bodyOf(grid, across, options), options, known);

  const long = { decimal: options.decimal, isName: (label: string): boolean => known.has(label) };
  const header = isChosen ? likeliestHeader(grid, plan) : findHeader(top, plan.fit);
  if (header !== undefined) return readLong(bodyOf(grid, header, long), options, known);

  if (!top.some((row) => row.some(looksNumeric))) {
    const reason = "no solution was found; give a solver's solution file, or a table of names and numbers";
    throw gridFault(grid, reason + sheetsClause(grid));
  }
  const down = namesDown(top, known);
  if (down === undefined) return readWide(bodyOf(grid, findHeader(top, anyHeader) ?? 0, options), options, new Set());
  const { start, nameColumn, valueColumn } = down;
  // Their own headers, if they have two, are what `where` and messages go by.
  const theirs = [nameColumn, valueColumn].map((column) => cellText(top[start - 1]?.[column]));
  const [variable, value] = new Set(theirs.filter(Boolean)).size === 2 ? theirs : ["variable", "value"];
  const headers = new Array<string>(Math.max(nameColumn, valueColumn) + 1).fill("");
  [headers[nameColumn], headers[valueColumn]] = [variable, value];
  const columns = { ...options.columns, variable, value };
  return readLong(bodyOf(grid, start, { ...long, headers }), { ...options, columns }, known);
}

async function readLong(body: Body, options: TableOptions, known: ReadonlySet<string>): Promise<Reading<Vector>> {
  const { data, lines, warnings } = await readBody(body, LONG, options);
  // A model may spell a name in a way that cleaning a cell changes, such as with a combining accent.
  const spellings = new Map(
    [...known].filter((name) => cleanText(name) !== name).map((name) => [cleanText(name), name]),
  );
  const vector: Record<string, number> = {};
  for (let row = 0; row < data.length; row++) {
    const text = String(data[row].variable);
    const name = known.has(text) ? text : (spellings.get(text) ?? text);
    if (Object.hasOwn(vector, name)) {
      const earlier = lines[data.findIndex(({ variable }) => variable === text)];
      throw gridFault(body.grid, `the name ${quote(name)} repeats that of line ${earlier}; keep one`, lines[row]);
    }
    setOwn(vector, name, Number(data[row].value));
  }
  const description = `${body.grid.description}: ${count(data.length, "value")}, a row each from line ${lines[0]}`;
  return { data: vector, description, warnings };
}

async function readWide(body: Body, options: TableOptions, known: ReadonlySet<string>): Promise<Reading<Vector>> {
  if (body.size > 1 && !options.rows && !options.where)
    throw gridFault(body.grid, LAYOUTS + sheetsClause(body.grid), body.headerLine);
  const columns = [...known].map((name) => ({ name, type: "number", presence: "listed" }) as const);
  const { data, warnings } = await readBody(body, { columns, otherNumbers: "read" }, options);
  if (data.length > 1) throw gridFault(body.grid, `${count(data.length, "row")} are left, but ${LAYOUTS}`);
  const description = `${body.grid.description}: ${count(Object.keys(data[0]).length, "value")}, a column each`;
  return { data: data[0] as Vector, description, warnings };
}
