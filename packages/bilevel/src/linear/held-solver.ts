import {
  type Box,
  type Program,
  type Region,
  type Run,
  rowFromTerms,
  rowOf,
  type Solution,
  type SolveRequest,
  type Solver,
  solveOrGiveUp,
  stackRows,
  type Term,
  TOLERANCES,
  withoutPoint,
} from "@io/core-lp/kit";
import { termsOf } from "./rows";

/** The sides of a region's rows and columns. */
export type Sides = Box & Pick<Region, "rowLower" | "rowUpper">;

/** A value that is not whole is exact to this share, after an LP and a result file. */
const ROUNDING = 1e-13;

/** A row's held terms, and whether they have left it. They stay if it has no others. */
interface HeldTerms {
  readonly terms: readonly Term[];
  readonly haveLeft: boolean;
}

/**
 * A program in which some columns are fixed in every solve. The engine gets their terms as part of the rows' sides, so
 * that it measures each row by the columns that can move.
 */
export class HeldSolver {
  /** As it was last solved. */
  program: Program;
  readonly #solver: Solver;
  readonly #held: readonly HeldTerms[];

  static async open(program: Program, held: readonly number[], run: Run, hasScaledCosts = false): Promise<HeldSolver> {
    const isHeld = new Set(held);
    const parts = Array.from(program.rowLower, (_, index) => {
      const all = termsOf(rowOf(program, index));
      const moving = all.filter(([column]) => !isHeld.has(column));
      const haveLeft = moving.length > 0;
      return {
        row: rowFromTerms(haveLeft ? moving : all, -Infinity, Infinity),
        terms: all.filter(([column]) => isHeld.has(column)),
        haveLeft,
      };
    });
    const integer = program.integer.map((flag, column) => (isHeld.has(column) ? 0 : flag));
    const own = { ...program, integer, rows: stackRows(parts.map(({ row }) => row)).rows };
    // Presolve loses solutions that meet a row with little to spare, and one lost response can change the answer.
    const settings = { repeated: true, isStrict: true, withoutPresolve: integer.includes(1), hasScaledCosts };
    return new HeldSolver({ ...program, integer }, parts, await run.open(own, settings));
  }

  private constructor(program: Program, held: readonly HeldTerms[], solver: Solver) {
    this.program = program;
    this.#held = held;
    this.#solver = solver;
  }

  setCosts(costs: Float64Array): void {
    this.program = { ...this.program, costs };
    this.#solver.setCosts(costs);
  }

  /** A row that fails only by the rounding of large held values holds. If the engine gives up, the status is `imprecise`. */
  async solve({ lower, upper, rowLower, rowUpper }: Sides, request?: SolveRequest): Promise<Solution> {
    this.program = { ...this.program, lower, upper, rowLower, rowUpper };
    const [shifts, margins] = [new Float64Array(rowLower.length), new Float64Array(rowLower.length)];
    this.#held.forEach(({ terms, haveLeft }, row) => {
      for (const [column, value] of terms) {
        if (haveLeft) shifts[row] += value * lower[column];
        if (!Number.isInteger(lower[column])) margins[row] += ROUNDING * Math.abs(value * lower[column]);
      }
    });
    this.#solver.setBounds(lower, upper);
    const widened = async (share: number): Promise<Solution> => {
      this.#solver.setRowBounds(
        rowLower.map((side, row) => side - shifts[row] - share * margins[row]),
        rowUpper.map((side, row) => side - shifts[row] + share * margins[row]),
      );
      return (await solveOrGiveUp(this.#solver, request)) ?? withoutPoint("imprecise", -Infinity);
    };
    const solution = await widened(0);
    const isInDoubt = solution.status === "imprecise" || solution.bound === Infinity;
    return isInDoubt && margins.some((margin) => margin > TOLERANCES.noise) ? widened(1) : solution;
  }
}
