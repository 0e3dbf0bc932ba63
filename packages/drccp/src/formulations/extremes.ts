import {
  type Affine,
  type Program,
  type Region,
  type Row,
  type Run,
  relaxation,
  rowFromTerms,
  type Solver,
  TOLERANCES,
} from "@io/core-lp/kit";

/** Gives a number that an expression cannot fall below: -Infinity if none is known, and Infinity over an empty set. */
export type Least = (expression: Affine) => Promise<number>;

/** A bound that an LP found, moved outward by what the engine's tolerances could hide. */
export const loosened = (least: number): number =>
  Number.isFinite(least) ? least - TOLERANCES.noise * Math.abs(least) : least;

/** The row that keeps only the points of a program that cost at most `cutoff`. */
export function cutoffRow({ costs }: Pick<Program, "costs">, cutoff: number): Row {
  return rowFromTerms(costs.entries(), -Infinity, cutoff + TOLERANCES.noise * Math.abs(cutoff));
}

export function costsOf({ terms }: Affine, width: number): Float64Array {
  const costs = new Float64Array(width);
  for (const [column, value] of terms) costs[column] += value;
  return costs;
}

/** Bounds expressions over a region without its integrality, by one warm LP. */
export class Extremes {
  readonly solver: Solver;
  readonly #width: number;

  private constructor(solver: Solver) {
    this.solver = solver;
    this.#width = solver.program.costs.length;
  }

  /** `rows` narrow the region, such as a `cutoffRow`. */
  static async open(region: Region, run: Run, rows: readonly Row[] = []): Promise<Extremes> {
    const program = { ...relaxation(region), costs: new Float64Array(region.lower.length), squares: undefined };
    const solver = await run.open(program, { repeated: true });
    solver.addRows(rows);
    return new Extremes(solver);
  }

  readonly least: Least = async (expression) => {
    if (expression.terms.length === 0) return expression.constant;
    this.solver.setCosts(costsOf(expression, this.#width));
    return loosened((await this.solver.solve()).bound + expression.constant);
  };

  close(): void {
    this.solver.close();
  }
}
