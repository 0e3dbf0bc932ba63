import {
  type MasterStep,
  type Program,
  type Row,
  type Run,
  relaxation,
  rowFromTerms,
  runCutLoop,
  type Solver,
} from "@io/core-lp/kit";
import type { BestPlan } from "./best-plan";
import { sumOver } from "./cover";

// The paper adds its cuts from a lazy callback, which the engine lacks. So every exact method separates on the LP
// relaxation until its bound stalls, and then solves the MILP again and again under the best safe plan's cutoff,
// separating at every solution that is reported, until none is left.

/** A MILP with too many rows to list. Its first columns are the sites. */
export interface LazyModel {
  readonly program: Program;
  /** Rows that cut off a point. `isWhole` says that it is a solution of the MILP, and not of its relaxation. */
  separate(point: Float64Array, isWhole: boolean): Row[];
}

/** The relaxation has stalled when so many rounds have closed less than this share of its gap. */
const STALL = { rounds: 3, share: 0.01 };

/** Searches one model for a safe plan that beats the best one. */
export class LazySearch {
  /** No plan of the model costs less. */
  bound = -Infinity;
  onBound: () => void = () => {};
  readonly #model: LazyModel;
  readonly #best: BestPlan;
  readonly #run: Run;
  readonly #rows = new Map<string, Row>();

  constructor(model: LazyModel, best: BestPlan, run: Run) {
    this.#model = model;
    this.#best = best;
    this.#run = run;
  }

  get isClosed(): boolean {
    return this.bound >= this.#best.cutoff;
  }

  #raise(bound: number): void {
    if (bound <= this.bound) return;
    this.bound = bound;
    this.onBound();
  }

  #add(solver: Solver, rows: readonly Row[]): number {
    if (this.#run.mustStop()) return 0;
    const fresh = rows.filter((row) => {
      const key = [row.lower, row.upper, Array.from(row.indices), Array.from(row.values)].join(" ");
      return !this.#rows.has(key) && this.#rows.set(key, row);
    });
    solver.addRows(fresh);
    return fresh.length;
  }

  /** Adds the rows that the LP relaxation needs, and takes its bound. */
  async relax(): Promise<void> {
    const solver = await this.#run.open(relaxation(this.#model.program), { repeated: true });
    const bounds: number[] = [];
    let last: Float64Array | undefined;
    await runCutLoop<Float64Array, Row>(this.#run, {
      solveMaster: async () => {
        const { status, point, bound } = await solver.solve();
        this.#raise(bound);
        if (status !== "optimal" || !point) return { status: "undecided" };
        last = point;
        return { status, proposal: point, bound };
      },
      isClosedBy: (_, bound) => {
        const gain = bound - (bounds.at(-STALL.rounds) ?? -Infinity);
        bounds.push(bound);
        return this.isClosed || (bound > bounds[0] && gain < STALL.share * (this.#best.cost - bound));
      },
      separate: async (point) => ({ cuts: this.#model.separate(point, false), complete: true }),
      addCuts: (rows) => this.#add(solver, rows),
    });
    solver.close();
    if (last && !this.isClosed) this.#best.offerRepaired(this.#best.planAt(last));
  }

  /** Solves the MILP until the search is closed, or these seconds or the run end. */
  async solve(seconds = Infinity): Promise<void> {
    if (this.isClosed) return;
    const solver = await this.#run.open(this.#model.program, { repeated: true });
    const end = this.#run.seconds() + seconds;
    solver.addRows([...this.#rows.values()]);
    await runCutLoop<Float64Array[], Row>(this.#run, {
      solveMaster: () => this.#findUnsafePoints(solver, end - this.#run.seconds()),
      isClosedBy: () => this.isClosed,
      separate: async (points) => ({ cuts: points.flatMap((point) => this.#cutsAt(point)), complete: false }),
      addCuts: (rows) => this.#add(solver, rows),
    });
    solver.close();
  }

  async #findUnsafePoints(solver: Solver, seconds: number): Promise<MasterStep<Float64Array[]>> {
    const best = this.#best;
    const unsafe: Float64Array[] = [];
    let wanted = Infinity;
    const { status, bound } = await solver.solve({
      cutoff: best.cutoff,
      seconds,
      onPoint: (point, cost) => {
        const plan = this.#best.planAt(point);
        if (!best.greedy.isSafe(plan)) unsafe.push(point);
        wanted = cost;
        best.offerRepaired(plan);
      },
      shouldStop: (proven) => {
        this.#raise(proven);
        return this.isClosed || wanted < best.cutoff;
      },
    });
    this.#raise(bound);
    // A solve that ends with a safe optimum has proved it, whatever rounding has left between it and the bound.
    if (status === "optimal" && wanted >= best.cost) this.#raise(best.cost);
    return { status: "optimal", proposal: unsafe, bound };
  }

  /** The model's cuts at an unsafe solution, and a row that needs no tolerance: some other site must be chosen. */
  #cutsAt(point: Float64Array): Row[] {
    const plan = this.#best.planAt(point);
    const others = [...plan.keys()].filter((site) => !plan[site]);
    return [...this.#model.separate(point, true), rowFromTerms(sumOver(others), 1, Infinity)];
  }
}
