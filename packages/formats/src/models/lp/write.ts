import type { IndexedModel } from "@io/core-lp/kit";
import type { Writing } from "../../bytes/source";
import { FreshNames, titleOf, writableNames } from "../names";
import { NO_BOUND } from "../numbers";
import { KEYWORDS } from "./cursor";
import { GUROBI_CONSTANT } from "./read";
import { UPPER_SIDE } from "./rows";

/** CPLEX reads lines of at most 560 characters, which leaves room for a line of this width and one long name. */
const LINE_WIDTH = 100;

function balanced(name: string): boolean {
  let depth = 0;
  for (const character of name) {
    if (character === "(") depth++;
    else if (character === ")" && --depth < 0) return false;
  }
  return depth === 0;
}

/**
 * Keeps to the names that CPLEX, Gurobi, SCIP and HiGHS all read. Square brackets are Gurobi's alone, and HiGHS takes
 * the start of `inflow` or `nano` for a number.
 */
function mend(name: string): string {
  const round = name.replaceAll("[", "(").replaceAll("]", ")");
  const plain = (balanced(round) ? round : round.replace(/[()]/g, "_")).replace(
    /[\s\p{Cc}\p{Cs}+\-*/^<>=:\\−≤≥]|[,;]$/gu,
    "_",
  );
  const reserved = KEYWORDS.has(plain.toLowerCase()) || /^($|(free|subject|such)$|inf|nan|[\d(.,;×·–—])/i.test(plain);
  return reserved ? `_${plain}` : plain;
}

/** Lays words out on indented lines. */
function wrap(words: readonly string[]): string {
  const lines: string[] = [];
  let line = "";
  for (const word of words) {
    if (line !== "" && line.length + word.length >= LINE_WIDTH) {
      lines.push(line);
      line = "  ";
    }
    line += ` ${word}`;
  }
  lines.push(line);
  return lines.join("\n");
}

const signed = (value: number): string => `${value < 0 ? "-" : "+"} ${Math.abs(value)}`;

const term = (value: number, name: string): string =>
  Math.abs(value) === 1 ? `${value < 0 ? "-" : "+"} ${name}` : `${signed(value)} ${name}`;

/** Writes the LP format of CPLEX. */
export function writeLp(model: IndexedModel): Writing {
  const { variables, constraints } = model;
  const columnNames = writableNames(variables.names, mend, "variable", "LP");
  const rowNames = writableNames(constraints.names, mend, "constraint", "LP");
  const { names } = columnNames;
  const fresh = new FreshNames(rowNames.names);
  const title = titleOf(model.name);

  const lines = title === "" ? [] : [`\\Problem name: ${title}`];
  // Readers number variables by their first mention, so the objective lists them all, zeros included.
  const objective = names.map((name, column) => term(variables.costs[column], name));
  if (model.constant !== 0) objective.push(signed(model.constant));
  lines.push(model.sense === "maximize" ? "Maximize" : "Minimize", wrap([`${fresh.take("obj")}:`, ...objective]));

  lines.push("Subject To");
  rowNames.names.forEach((name, row) => {
    const terms: string[] = [];
    for (let entry = constraints.starts[row]; entry < constraints.starts[row + 1]; entry++) {
      terms.push(term(constraints.values[entry], names[constraints.indices[entry]]));
    }
    if (terms.length === 0 && names.length > 0) terms.push(term(0, names[0]));
    const write = (label: string, side: string): number => lines.push(wrap([`${label}:`, ...terms, side]));
    const [lower, upper] = [constraints.lower[row], constraints.upper[row]];
    if (lower === null) write(name, `<= ${upper ?? NO_BOUND}`);
    else if (lower === upper) write(name, `= ${lower}`);
    else {
      write(name, `>= ${lower}`);
      if (upper !== null) write(fresh.take(`${name}_upper`), `<= ${upper}${UPPER_SIDE}`);
    }
  });

  const isBinary = (column: number): boolean =>
    variables.integer[column] && variables.lower[column] === 0 && variables.upper[column] === 1;
  const bounds = names.flatMap((name, column) =>
    isBinary(column) ? [] : boundOf(name, variables.lower[column], variables.upper[column]),
  );
  if (bounds.length > 0) lines.push("Bounds", bounds.join("\n"));
  const list = (header: string, members: readonly string[]): void => {
    if (members.length > 0) lines.push(header, wrap(members));
  };
  list(
    "Generals",
    names.filter((_, column) => variables.integer[column] && !isBinary(column)),
  );
  list(
    "Binaries",
    names.filter((_, column) => isBinary(column)),
  );
  lines.push("End\n");
  return {
    bytes: new TextEncoder().encode(lines.join("\n")),
    warnings: [...columnNames.warnings, ...rowNames.warnings],
  };
}

function boundOf(name: string, lower: number | null, upper: number | null): string[] {
  if (upper === null) return lower === 0 ? [] : [lower === null ? ` ${name} free` : ` ${name} >= ${lower}`];
  if (lower === upper && name !== GUROBI_CONSTANT) return [` ${name} = ${lower}`];
  return [` ${lower ?? "-inf"} <= ${name} <= ${upper}`];
}
