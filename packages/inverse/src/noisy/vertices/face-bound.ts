import { ConicBuilder, type ConicSolver, openConic } from "@io/conic";
import { type Norm, type Run, TOLERANCES } from "@io/core-lp/kit";
import { CUT_SHORT } from "../../polyhedra/cut-short";
import { addLossyPoint } from "../fits/loss";
import type { Experiment } from "../fits/scene";

/** The least loss on a face, which is infinite if that is empty, and the point that has it. */
export interface FaceLoss {
  readonly bound: number;
  readonly point: Float64Array | undefined;
}

/** One convex program that bounds the loss on any face of an experiment. It throws `CUT_SHORT`. */
export class FaceBound {
  readonly #run: Run;
  readonly #builder = new ConicBuilder();
  readonly #constant: number;
  readonly #dimension: number;
  readonly #rows: readonly number[];
  #open: { readonly solver: ConicSolver; readonly upper: Float64Array } | undefined;

  constructor({ polyhedron, readings }: Experiment, norm: Norm, run: Run) {
    this.#run = run;
    this.#dimension = polyhedron.dimension;
    this.#constant = addLossyPoint(this.#builder, norm, readings).constant;
    this.#rows = [...polyhedron.inequalities, ...polyhedron.equalities].map((side) => this.#builder.add(side));
  }

  async on(tight: readonly number[]): Promise<FaceLoss> {
    if (!this.#open) {
      const solver = await openConic(this.#builder.build(), this.#run, { repeated: true });
      this.#open = { solver, upper: solver.program.rowUpper };
    }
    const { solver } = this.#open;
    const [lower, upper] = [solver.program.rowLower, this.#open.upper.slice()];
    for (const row of tight) upper[this.#rows[row]] = lower[this.#rows[row]];
    solver.setRowBounds(lower, upper);
    const { status, bound, point } = await solver.solve();
    if (status === "stopped") throw CUT_SHORT;
    if (status === "infeasible") return { bound: Infinity, point: undefined };
    const loss = Math.max(0, bound + this.#constant);
    return { bound: loss - TOLERANCES.feasibility * Math.max(1, loss), point: point?.slice(0, this.#dimension) };
  }
}
