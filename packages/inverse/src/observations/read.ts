import {
  badInput,
  describeViolation,
  findViolation,
  formatNumber,
  keyPath,
  type Model,
  NameIndex,
  quote,
  type Region,
  type Run,
  schemas,
  someNames,
  TOLERANCES,
  valueSize,
} from "@io/core-lp/kit";
import * as z from "zod";
import type { Observation } from "./observation";
import { snapOnto } from "./snap";

/** A plan that is feasible to this tolerance has probably just been saved with too few digits. */
const COARSE_ROUNDING = 1e-3;
/** More than rounding to eight digits explains. */
const VISIBLE_MOVE = 2e-7;

const record = z.strictObject({
  id: schemas.name.optional().describe("A label; ignored."),
  solution: schemas.vector.describe("The plan that was used."),
  rhs: schemas
    .byName(z.union([schemas.number, schemas.range]))
    .optional()
    .describe("New right-hand sides by constraint; `[lower, upper]` for one with two sides."),
  bounds: schemas.byName(schemas.range).optional().describe("New `[lower, upper]` by variable."),
  weight: schemas.positive.optional().describe("Its weight under `fit: individual`. Default 1."),
});

const tableRow = schemas.byName(z.union([schemas.number, z.string()]));

export const observationKeys = {
  observed: schemas.vector.optional().describe("The plan that was used. A variable left out is 0."),
  observations: schemas
    .table(z.union([record, tableRow]), { headersFrom: "model" })
    .min(1)
    .optional()
    .describe("Several plans, instead of `observed`: a table with a column for each variable, or records."),
};

type ObservationInput = z.output<z.ZodObject<typeof observationKeys>>;
type ObservationRecord = z.output<typeof record>;

/** A table's row as a record. `id` and `weight` are no variables unless the model says so. */
function fromRow(
  row: ReadonlyMap<string, string | number>,
  key: string,
  variables: NameIndex,
  unused: Set<string>,
): ObservationRecord {
  const solution = new Map<string, number>();
  let weight: number | undefined;
  for (const [name, value] of row) {
    const isVariable = variables.find(name) !== undefined;
    if (!isVariable && name === "id") continue;
    if (typeof value === "string") {
      if (name === "solution")
        throw badInput("expected an object by name; read files first with loadFiles from @io/formats/node", {
          key: keyPath(key, name),
        });
      if (isVariable || name === "weight")
        throw badInput(`expected a number, but got ${quote(value)}`, { key: keyPath(key, name) });
      unused.add(name);
    } else if (!isVariable && name === "weight") {
      if (value <= 0) throw badInput(`must be above 0, but is ${value}`, { key: keyPath(key, name) });
      weight = value;
    } else solution.set(name, value);
  }
  return { solution, weight };
}

/** The model's feasible set under one observation's right-hand sides and bounds. */
function regionUnder(
  { rhs, bounds }: ObservationRecord,
  base: Region,
  key: string,
  variables: NameIndex,
  rows: NameIndex,
): Region {
  if (!rhs?.size && !bounds?.size) return base;
  const [lower, upper, rowLower, rowUpper] = [base.lower, base.upper, base.rowLower, base.rowUpper].map((side) =>
    side.slice(),
  );
  for (const [name, range] of bounds ?? []) {
    const column = variables.require(name, keyPath(key, "bounds"));
    // A binary variable stays binary, whatever its new bounds leave open.
    const isBinary = base.integer[column] === 1 && base.lower[column] === 0 && base.upper[column] === 1;
    lower[column] = isBinary && range[0] === -Infinity ? 0 : range[0];
    upper[column] = isBinary && range[1] === Infinity ? 1 : range[1];
  }
  for (const [name, side] of rhs ?? []) {
    const row = rows.require(name, keyPath(key, "rhs"));
    const [hasLower, hasUpper] = [Number.isFinite(rowLower[row]), Number.isFinite(rowUpper[row])];
    if (typeof side !== "number") [rowLower[row], rowUpper[row]] = side;
    else if (hasLower !== hasUpper || rowLower[row] === rowUpper[row]) {
      [rowLower[row], rowUpper[row]] = [hasLower ? side : -Infinity, hasUpper ? side : Infinity];
    } else
      throw badInput("this constraint has no single right-hand side; give [lower, upper]", {
        key: keyPath(key, "rhs", name),
      });
  }
  return { ...base, lower, upper, rowLower, rowUpper };
}

/** Solvers write `_` for the spaces that a fixed MPS file allows in a name. This leads back, where only one name fits. */
function solverSpellings(variables: NameIndex): Map<string, string | undefined> {
  const spellings = new Map<string, string | undefined>();
  for (const name of variables.names.filter((each) => each.includes(" "))) {
    const spelling = name.replaceAll(" ", "_");
    if (variables.find(spelling) === undefined) spellings.set(spelling, spellings.has(spelling) ? undefined : name);
  }
  return spellings;
}

/** Reads `observed` or `observations`. A plan that its own conditions rule out is refused. */
export async function readObservations(
  { observed, observations }: ObservationInput,
  model: Model,
  variables: NameIndex,
  run: Run,
): Promise<Observation[]> {
  if ((observed === undefined) === (observations === undefined)) {
    throw badInput("give exactly one of `observed`, for one plan, and `observations`, for several");
  }
  const { lower, upper, integer, rows, rowLower, rowUpper } = model;
  const base = { lower, upper, integer, rows, rowLower, rowUpper };
  const rowNames = new NameIndex(model.rowNames, "constraint");
  const spelledOut = solverSpellings(variables);
  const unused = new Set<string>();
  const read: Observation[] = [];
  for (const [index, given] of (observations ?? [observed as ReadonlyMap<string, number>]).entries()) {
    const key = observed ? "observed" : keyPath("observations", index);
    const entry = "solution" in given ? given : fromRow(given, key, variables, unused);
    const planKey = "solution" in given ? keyPath(key, "solution") : key;
    const region = regionUnder(entry, base, key, variables, rowNames);
    const point = variables.toArray(
      Array.from(entry.solution, ([name, value]) => [spelledOut.get(name) ?? name, value]),
      planKey,
    );
    const violation = findViolation(region, point, TOLERANCES.feasibility, "given");
    if (violation) {
      const cure = findViolation(region, point, COARSE_ROUNDING, "given")
        ? "no costs can make it optimal, so correct the plan or the model"
        : "if its values were rounded, save them with at least eight digits";
      throw badInput(`the plan ${describeViolation(model, violation)}; ${cure}`, { key: planKey });
    }
    const snapped = await snapOnto(region, point);
    const moved = point.findIndex(
      (value, column) =>
        !region.integer[column] && Math.abs(snapped.point[column] - value) > VISIBLE_MOVE * valueSize(value),
    );
    if (moved >= 0) {
      run.warn(
        `The plan in ${key} was moved onto the limits that it nearly touches; for instance, ${quote(variables.names[moved])} went from ${point[moved]} to ${formatNumber(snapped.point[moved], 12)}.`,
      );
    }
    for (const { row, by } of snapped.widened) {
      run.warn(
        `The plan in ${key} passes the constraint ${quote(model.rowNames[row])} by ${formatNumber(by, 3)}. That is within the tolerance, so the constraint was widened to hold it.`,
      );
    }
    read.push({ region: snapped.region, point: snapped.point, weight: entry.weight ?? 1 });
  }
  if (unused.size > 0)
    run.warn(`In observations, text under ${someNames([...unused])} belongs to no variable and is ignored.`);
  return read;
}
