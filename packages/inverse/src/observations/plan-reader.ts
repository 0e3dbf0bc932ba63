import {
  describeViolation,
  findViolation,
  formatNumber,
  type Model,
  NameIndex,
  quote,
  type Region,
  type Run,
  TOLERANCES,
  valueSize,
} from "@io/core-lp/kit";
import { type Conditions, regionUnder } from "./records";
import { type Snapped, snapOnto } from "./snap";

/** A plan that is feasible to this tolerance has probably just been saved with too few digits. */
const COARSE_ROUNDING = 1e-3;
/** More than rounding to eight digits explains. */
const VISIBLE_MOVE = 2e-7;

/** Solvers write `_` for the spaces that a fixed MPS file allows in a name. This leads back, where only one name fits. */
function solverSpellings(variables: NameIndex): Map<string, string | undefined> {
  const spellings = new Map<string, string | undefined>();
  for (const name of variables.names.filter((each) => each.includes(" "))) {
    const spelling = name.replaceAll(" ", "_");
    if (variables.find(spelling) === undefined) spellings.set(spelling, spellings.has(spelling) ? undefined : name);
  }
  return spellings;
}

/** Reads the plans of one model, and the conditions under which they were chosen. */
export class PlanReader {
  readonly variables: NameIndex;
  readonly #rows: NameIndex;
  readonly #base: Region;
  readonly #spelledOut: ReadonlyMap<string, string | undefined>;

  constructor(
    readonly model: Model,
    readonly run: Run,
  ) {
    const { lower, upper, integer, rows, rowLower, rowUpper } = model;
    this.variables = new NameIndex(model.variableNames, "variable");
    this.#rows = new NameIndex(model.rowNames, "constraint");
    this.#base = { lower, upper, integer, rows, rowLower, rowUpper };
    this.#spelledOut = solverSpellings(this.variables);
  }

  /** Observations without conditions of their own share one object. */
  region(conditions: Conditions, key: string): Region {
    return regionUnder(conditions, this.#base, key, this.variables, this.#rows);
  }

  point(solution: ReadonlyMap<string, number>, key: string): Float64Array {
    return this.variables.toArray(
      Array.from(solution, ([name, value]) => [this.#spelledOut.get(name) ?? name, value]),
      key,
    );
  }

  /** How a plan lies outside its region, as a clause, and whether rounding could be the cause. */
  faultOf(region: Region, point: Float64Array): { clause: string; isSlight: boolean } | undefined {
    const violation = findViolation(region, point, TOLERANCES.feasibility, "given");
    if (!violation) return undefined;
    const isSlight = !findViolation(region, point, COARSE_ROUNDING, "given");
    return { clause: describeViolation(this.model, violation), isSlight };
  }

  /** Moves a plan without a fault onto the limits that it nearly touches, and warns if that shows. */
  async snap(region: Region, point: Float64Array, key: string): Promise<Snapped> {
    const { model, run, variables } = this;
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
    return snapped;
  }
}
