import {
  largestMagnitude,
  ProgramBuilder,
  type Row,
  type Run,
  rowOf,
  type Solution,
  type SolveRequest,
  type Solver,
} from "@io/core-lp/kit";
import type { ConicProgram } from "../model/program";
import { coneViolation } from "../model/violations";
import { ACCURACY } from "../tolerances";
import { type ConeCuts, type Cut, liftCone } from "./cuts";

/** A cone whose multipliers are below this share of the largest is slack, and gives no cut. */
const SLACK_CONE = 1e-7;

/**
 * A MILP that holds a program's rows and a growing set of cuts in place of its cones. Its first columns and rows are
 * the program's. The cuts hold whatever the costs and sides are, so they serve one solve after another.
 */
export class Master {
  readonly #solver: Solver;
  readonly #cones: ConicProgram["cones"];
  readonly #cuts: readonly ConeCuts[];
  readonly #known = new Set<string>();
  /** The position of each of the program's rows. */
  readonly #programRows: number[];
  #temporaryRows: number[] = [];
  #rowCount: number;
  #loaded: ConicProgram;

  private constructor(solver: Solver, program: ConicProgram, cuts: readonly ConeCuts[]) {
    this.#solver = solver;
    this.#cones = program.cones;
    this.#cuts = cuts;
    this.#loaded = program;
    this.#programRows = Array.from(program.rowLower.keys());
    this.#rowCount = solver.program.rowLower.length;
    this.addCuts(cuts.flatMap((own, cone) => this.#ofCone(cone, own.initial())));
  }

  static async open(program: ConicProgram, run: Run): Promise<Master> {
    const builder = new ProgramBuilder(program);
    const cuts = program.cones.map((cone) => liftCone(builder, cone));
    // Cuts from multipliers are nearly dependent. Where the engine's presolve substitutes free columns in such rows,
    // it can lose the optimum, or every point.
    const solver = await run.open(builder.build(), { repeated: true, withoutPresolve: true });
    return new Master(solver, program, cuts);
  }

  #ofCone(cone: number, cuts: readonly Cut[]): Cut[] {
    return cuts.map(({ key, row }) => ({ key: `${cone} ${key}`, row }));
  }

  /** Adds rows, and returns their positions. */
  #add(rows: readonly Row[]): number[] {
    this.#solver.addRows(rows);
    return rows.map(() => this.#rowCount++);
  }

  /** Follows the program's edits, and drops the last solve's temporary rows. */
  load(program: ConicProgram): void {
    const solver = this.#solver;
    solver.removeRows(this.#temporaryRows);
    this.#rowCount -= this.#temporaryRows.length;
    this.#temporaryRows = [];
    if (program === this.#loaded) return;
    this.#loaded = program;
    for (let row = this.#programRows.length; row < program.rowLower.length; row++) {
      this.#programRows.push(...this.#add([rowOf(program, row)]));
    }
    const own = solver.program;
    const withColumns = (key: "costs" | "lower" | "upper"): Float64Array =>
      own[key].map((value, column) => program[key][column] ?? value);
    const withRows = (key: "rowLower" | "rowUpper"): Float64Array => {
      const sides = own[key].slice();
      this.#programRows.forEach((position, row) => {
        sides[position] = program[key][row];
      });
      return sides;
    };
    solver.setCosts(withColumns("costs"));
    solver.setBounds(withColumns("lower"), withColumns("upper"));
    solver.setRowBounds(withRows("rowLower"), withRows("rowUpper"));
  }

  /** Adds a row that holds only until the next `load`. */
  addTemporary(row: Row): void {
    this.#temporaryRows.push(...this.#add([row]));
  }

  /** Returns how many of the cuts are new. */
  addCuts(cuts: readonly Cut[]): number {
    const fresh = cuts.filter(({ key }) => !this.#known.has(key) && this.#known.add(key));
    return this.#add(fresh.map(({ row }) => row)).length;
  }

  cutsFromDuals(duals: ReadonlyMap<number, readonly number[]>): Cut[] {
    const largest = largestMagnitude([...duals.values()].map(largestMagnitude));
    return [...duals]
      .filter(([, multipliers]) => largestMagnitude(multipliers) > SLACK_CONE * largest)
      .flatMap(([cone, multipliers]) => this.#ofCone(cone, this.#cuts[cone].fromDual(multipliers)));
  }

  /** Cuts for the cones that a point lies outside of. */
  separate(point: Float64Array): Cut[] {
    return this.#cones.flatMap((cone, at) =>
      coneViolation(cone, point) > ACCURACY.goal ? this.#ofCone(at, this.#cuts[at].separate(point)) : [],
    );
  }

  solve(request: SolveRequest): Promise<Solution> {
    return this.#solver.solve(request);
  }

  close(): void {
    this.#solver.close();
  }
}
