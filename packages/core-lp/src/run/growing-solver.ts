import type { EngineSettings } from "../engine/engine";
import type { Solution, SolveRequest } from "../engine/solution";
import type { Solver } from "../engine/solver";
import { type Column, ProgramBuilder, rowFromTerms, type Term } from "../model/builder";
import type { Program, Row } from "../model/program";
import type { Run } from "./run";

/** What columns and rows can be added to: a builder, or a solver that grows. */
export type Growing = Pick<ProgramBuilder, "addColumn" | "addRow">;

/** A master that is written like a builder, and gains columns and rows between its warm solves. */
export class GrowingSolver implements Growing {
  readonly #solver: Solver;
  #columns = new ProgramBuilder();
  #rows: Row[] = [];
  #columnCount: number;
  #rowCount: number;

  private constructor(solver: Solver) {
    this.#solver = solver;
    this.#columnCount = solver.program.costs.length;
    this.#rowCount = solver.program.rowLower.length;
  }

  /** Starts from a program, whose columns and rows keep their positions, or from nothing. */
  static async open(run: Run, start = new ProgramBuilder().build(), settings?: EngineSettings): Promise<GrowingSolver> {
    return new GrowingSolver(await run.open(start, settings));
  }

  get columnCount(): number {
    return this.#columnCount;
  }

  addColumn(column?: Column): number {
    this.#columns.addColumn(column);
    return this.#columnCount++;
  }

  addRow(terms: Iterable<Term>, lower: number, upper: number): number {
    this.#rows.push(rowFromTerms(terms, lower, upper));
    return this.#rowCount++;
  }

  /** The solver with all that has been added so far. Its costs and bounds may be edited. */
  get solver(): Solver {
    if (this.#columns.columnCount > 0) this.#solver.addColumns(this.#columns.build());
    this.#solver.addRows(this.#rows);
    [this.#columns, this.#rows] = [new ProgramBuilder(), []];
    return this.#solver;
  }

  get program(): Program {
    return this.solver.program;
  }

  solve(request?: SolveRequest): Promise<Solution> {
    return this.solver.solve(request);
  }

  close(): void {
    this.#solver.close();
  }
}
