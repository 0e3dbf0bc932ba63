import type { IndexedModel } from "@io/core-lp/kit";
import { someNames } from "@io/core-lp/kit";
import { FreshNames, titleOf, writableNames } from "../names";
import { addDecimals, NO_BOUND, parseNumber } from "../numbers";

/** A leading `$` or `*` opens a comment, and `'MARKER'` a block of integers. */
function mendRow(name: string): string {
  const plain = name.replace(/[\s\p{Cc}\p{Cs}]/gu, "_");
  return /^($|[$*]|'MARKER'$)/i.test(plain) ? `_${plain}` : plain;
}

/** HiGHS takes a line that starts with one of these words for a header, and silently loses the column. */
const mendColumn = (name: string): string =>
  /^(NAME|OBJSENSE|QSECTION|QCMATRIX|CSECTION)$/i.test(name) ? `_${name}` : mendRow(name);

/** Short names land in the columns of fixed MPS, which keeps the file readable. */
const line = (type: string, first: string, second: string, value: number | string = ""): string =>
  ` ${type.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${value}`.trimEnd();

interface Row {
  readonly name: string;
  /** The model's row that gives the entries. */
  readonly source: number;
  readonly type: "L" | "G" | "E";
  readonly rhs: number | string;
  readonly range?: string;
}

/** An MPS text with the names that it uses, for the files that refer to it. */
interface MpsWriting {
  readonly text: string;
  readonly warnings: readonly string[];
  readonly columns: readonly string[];
  /** For each of the model's rows, the one or two that stand for it. */
  readonly rows: readonly (readonly string[])[];
}

/** Writes free MPS. */
export function writeMps(model: IndexedModel): MpsWriting {
  const { variables, constraints } = model;
  const columnNames = writableNames(variables.names, mendColumn, "variable", "MPS");
  const rowNames = writableNames(constraints.names, mendRow, "constraint", "MPS");
  const warnings = [...columnNames.warnings, ...rowNames.warnings];
  // Readers tell whether a line names its set by looking its first word up among the rows or columns.
  const fresh = new FreshNames([...columnNames.names, ...rowNames.names]);
  const [objective, rhsSet, rangeSet, boundSet] = ["OBJ", "RHS", "RNG", "BND"].map((name) => fresh.take(name));

  const crossed: string[] = [];
  const rows = rowNames.names.flatMap((name, source): Row[] => {
    const [lower, upper] = [constraints.lower[source], constraints.upper[source]];
    if (lower === null || upper === null || lower <= upper) return [{ name, source, ...sidesOf(lower, upper) }];
    crossed.push(name);
    return [
      { name, source, type: "G", rhs: lower },
      { name: fresh.take(`${name}_upper`), source, type: "L", rhs: upper },
    ];
  });
  if (crossed.length > 0) {
    warnings.push(`An MPS row cannot have its lower side above its upper, so these became two: ${someNames(crossed)}.`);
  }

  const section = (header: string, lines: string[]): string[] => (lines.length > 0 ? [header, lines.join("\n")] : []);
  const text = [
    `NAME          ${titleOf(model.name)}`.trimEnd(),
    ...(model.sense === "maximize" ? ["OBJSENSE", "    MAX"] : []),
    ...section("ROWS", [line("N", objective, ""), ...rows.map(({ type, name }) => line(type, name, ""))]),
    ...section("COLUMNS", columnLines(model, columnNames.names, rows, objective)),
    "RHS",
    ...(model.constant === 0 ? [] : [line("", rhsSet, objective, -model.constant)]),
    ...rows.filter(({ rhs }) => rhs !== 0).map(({ name, rhs }) => line("", rhsSet, name, rhs)),
    ...section(
      "RANGES",
      rows.filter(({ range }) => range !== undefined).map(({ name, range }) => line("", rangeSet, name, range)),
    ),
    ...section(
      "BOUNDS",
      columnNames.names.flatMap((name, column) =>
        boundsOf(variables, column).map(([type, value]) => line(type, boundSet, name, value)),
      ),
    ),
    "ENDATA\n",
  ].join("\n");
  const written = rowNames.names.map((): string[] => []);
  for (const { name, source } of rows) written[source].push(name);
  return { text, warnings, columns: columnNames.names, rows: written };
}

function sidesOf(lower: number | null, upper: number | null): Pick<Row, "type" | "rhs" | "range"> {
  // A free row is no N row, because readers drop those.
  if (lower === null) return { type: "L", rhs: upper ?? NO_BOUND };
  if (upper === null) return { type: "G", rhs: lower };
  if (lower === upper) return { type: "E", rhs: lower };
  // Measured from the smaller side, the range also gives the larger to its last digit or so in a reader of doubles.
  const fromLower = Math.abs(lower) <= Math.abs(upper);
  const [rhs, other] = fromLower ? [lower, upper] : [upper, lower];
  const exact = addDecimals(String(upper), -1, String(lower));
  const short = String(parseNumber(exact));
  const leadsBack = parseNumber(addDecimals(String(rhs), fromLower ? 1 : -1, short)) === other;
  return { type: fromLower ? "G" : "L", rhs, range: leadsBack ? short : exact };
}

function columnLines(model: IndexedModel, names: readonly string[], rows: readonly Row[], objective: string): string[] {
  const { costs, integer } = model.variables;
  const { starts, indices, values } = model.constraints;
  const entries = names.map((name, column) => (costs[column] === 0 ? [] : [line("", name, objective, costs[column])]));
  for (const { name, source } of rows) {
    for (let entry = starts[source]; entry < starts[source + 1]; entry++) {
      entries[indices[entry]].push(line("", names[indices[entry]], name, values[entry]));
    }
  }
  const marker = (word: string): string => line("", "MARKER", "'MARKER'", `${" ".repeat(15)}'${word}'`);
  return names.flatMap((name, column) => [
    ...(integer[column] && !integer[column - 1] ? [marker("INTORG")] : []),
    // A column exists only through its entries.
    entries[column].join("\n") || line("", name, objective, 0),
    ...(integer[column] && !integer[column + 1] ? [marker("INTEND")] : []),
  ]);
}

/** Leaves nothing to the defaults on which readers differ: an integer's upper bound, and a negative upper bound. */
function boundsOf(variables: IndexedModel["variables"], column: number): [type: string, value?: number][] {
  const [lower, upper] = [variables.lower[column], variables.upper[column]];
  if (lower === null) return upper === null ? [["FR"]] : [["MI"], ["UP", upper]];
  if (lower === upper) return [["FX", lower]];
  const bounds: [string, number?][] = lower !== 0 || (upper !== null && upper < 0) ? [["LO", lower]] : [];
  if (upper !== null) bounds.push(["UP", upper]);
  else if (variables.integer[column]) bounds.push(["PL"]);
  return bounds;
}
