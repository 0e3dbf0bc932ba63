import {
  mayBeUnbounded,
  type Program,
  type Region,
  type Run,
  recessionCone,
  type Solver,
  type SparseMatrix,
} from "@io/core-lp/kit";

type Use = "whole" | "relaxed" | "rays";

/** The models that stay in the engine. Further ones are loaded for each solve, so that memory does not grow with them. */
const MOST_WARM = 256;

/** The warm solvers of forward problems. Regions that differ only in their sides and bounds share one. */
export class ForwardModels {
  readonly #solvers = new Map<SparseMatrix, Map<Use, Solver>>();
  #passing: Solver | undefined;

  constructor(readonly run: Run) {}

  /** A solver that holds the program, until the next call. */
  async solverFor(use: Use, program: Program): Promise<Solver> {
    this.#passing?.close();
    if (!this.#solvers.has(program.rows) && this.#solvers.size < MOST_WARM) this.#solvers.set(program.rows, new Map());
    const uses = this.#solvers.get(program.rows);
    const solver = uses?.get(use) ?? (await this.run.open(program, { repeated: true }));
    uses?.set(use, solver);
    this.#passing = uses ? undefined : solver;
    solver.setCosts(program.costs);
    solver.setBounds(program.lower, program.upper);
    solver.setRowBounds(program.rowLower, program.rowUpper);
    return solver;
  }

  /** Of the directions in which a region goes on forever, the one along which the cost falls most. It may not fall. */
  async steepestRay(region: Region, costs: Float64Array): Promise<Float64Array | null> {
    if (!mayBeUnbounded(region)) return null;
    return (await (await this.solverFor("rays", recessionCone(region, costs))).solve()).point;
  }
}
