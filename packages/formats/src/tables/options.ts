import { badInput, MAGNITUDE_RULE, nearestClause, quote, schemas, withinMagnitude } from "@io/core-lp/kit";
import type { Source } from "../bytes/source";
import type { ColumnChoices } from "./columns";
import type { DecimalMark } from "./number-text";

const { isRecord } = schemas;

/** Inclusive, on numbers or on ISO dates. */
export interface Interval {
  readonly min?: number | string;
  readonly max?: number | string;
}

export type Condition = string | number | readonly (string | number)[] | Interval;

/** Which part of a file is the table, and how its columns are named. */
export interface TableOptions {
  /** A sheet's name. By default the first that holds data. */
  readonly sheet?: string;
  readonly columns?: ColumnChoices;
  /** The first and last data row, from 1. `null` is an open end. */
  readonly rows?: readonly [number | null, number | null];
  /** Conditions by header, which must all hold. */
  readonly where?: Readonly<Record<string, Condition>>;
  /** A file with equally many rows, whose columns `where` may also use. */
  readonly beside?: { readonly source: Source; readonly sheet?: string; readonly decimal?: DecimalMark };
  /** Unfolds a wide table: our names for what the first column, the header and the cells hold. */
  readonly matrix?: readonly [string, string, string];
  /** Folds a long log: the headers of what makes a row, what makes a column, and what is summed. */
  readonly pivot?: readonly [string, string, string];
  readonly decimal?: DecimalMark;
}

/** The object that may stand for a table's path in a problem. */
export interface TableFile extends Omit<TableOptions, "beside"> {
  readonly file: string;
  readonly beside?: string | Pick<TableFile, "file" | "sheet" | "decimal">;
}

export const TABLE_KEYS = [
  "file",
  "sheet",
  "columns",
  "rows",
  "where",
  "beside",
  "matrix",
  "pivot",
  "decimal",
] as const;
export const VECTOR_KEYS = ["file", "sheet", "columns", "rows", "where", "beside", "decimal"] as const;
export const BESIDE_KEYS = ["file", "sheet", "decimal"] as const;

export type OptionKey = (typeof TABLE_KEYS)[number];

export const ISO_DATE = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?$/;

function ensure(holds: boolean, expected: string, key: string): asserts holds {
  if (!holds) throw badInput(`must be ${expected}`, { key });
}

function refuseUnknownKeys(value: object, known: readonly string[], key: string): void {
  const unknown = Object.keys(value).find((name) => !known.includes(name));
  if (unknown !== undefined) throw badInput(`unknown key ${quote(unknown)}${nearestClause(unknown, known)}`, { key });
}

const isText = (value: unknown): value is string => typeof value === "string" && value !== "";
const isScalar = (value: unknown): boolean => typeof value === "string" || Number.isFinite(value);

function checkCondition(condition: unknown, key: string): void {
  if (!isRecord(condition)) {
    const values = Array.isArray(condition) ? condition : [condition];
    ensure(values.length > 0 && values.every(isScalar), 'a text, a number, an array of them, or { "min", "max" }', key);
    return;
  }
  refuseUnknownKeys(condition, ["min", "max"], key);
  const ends = Object.values(condition).filter((end) => end !== undefined && end !== null);
  const areDates = ends.every((end) => typeof end === "string" && ISO_DATE.test(end));
  ensure(
    ends.length > 0 && (areDates || ends.every(Number.isFinite)),
    'a "min", a "max" or both, as numbers or as dates such as "2024-03-31"',
    key,
  );
}

function checkTriple(value: unknown, key: string, example: string): void {
  const isTriple = Array.isArray(value) && value.length === 3 && value.every(isText) && new Set(value).size === 3;
  ensure(isTriple, `three different names, such as ${example}`, key);
}

const CHECKS: Readonly<Record<OptionKey, (value: unknown, key: string) => void>> = {
  file: (value, key) => ensure(isText(value), "the path of a file", key),
  sheet: (value, key) => ensure(isText(value), "a sheet's name, as text", key),
  columns(value, key) {
    ensure(isRecord(value), 'an object from our names to the file\'s headers, such as { "id": "NAME" }', key);
    for (const [name, choice] of Object.entries(value)) {
      const place = `${key}.${name}`;
      if (typeof choice !== "number") ensure(choice === null || isText(choice), "a header, a number or null", place);
      else if (!withinMagnitude(choice)) throw badInput(MAGNITUDE_RULE, { key: place });
    }
  },
  rows(value, key) {
    const isEnd = (end: unknown): boolean => end === null || (Number.isInteger(end) && Number(end) >= 1);
    const isPair = Array.isArray(value) && value.length === 2 && value.every(isEnd);
    ensure(isPair, "[first, last], counting data rows from 1, with null for an open end", key);
    ensure((value[0] ?? 1) <= (value[1] ?? Infinity), "[first, last], with the first not after the last", key);
  },
  where(value, key) {
    ensure(isRecord(value), 'an object of conditions by header, such as { "weekday": "SAT" }', key);
    for (const [header, condition] of Object.entries(value)) checkCondition(condition, `${key}.${header}`);
  },
  beside(value, key) {
    if (isRecord(value)) checkTableFile(value, BESIDE_KEYS, key);
    else CHECKS.file(value, key);
  },
  matrix: (value, key) => checkTriple(value, key, '["customer", "site", "distance"]'),
  pivot: (value, key) => checkTriple(value, key, '["date", "product", "quantity"]'),
  decimal: (value, key) => ensure(value === "." || value === ",", '"." or ","', key),
};

/** Refuses unknown and ill-typed options in the object at `key`, which may have the keys in `known`. */
export function checkTableFile(
  value: Readonly<Record<string, unknown>>,
  known: readonly OptionKey[],
  key: string,
): TableFile {
  refuseUnknownKeys(value, known, key);
  for (const option of known) {
    if (option === "file" || value[option] !== undefined) CHECKS[option](value[option], `${key}.${option}`);
  }
  if (value.matrix && value.pivot) throw badInput('give "matrix" or "pivot", not both', { key });
  return value as unknown as TableFile;
}
