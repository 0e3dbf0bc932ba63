import { type Row, type Run, rowFromTerms, type Solver, type Term } from "@io/core-lp/kit";
import { meetsCap, type Scored, score, tallyOf, winsForA } from "../state/metrics";
import { type Plan, type State, unitCount } from "../state/state";
import { type Formulation, formulate } from "./formulation";

/** Metrics are near 1 and their differences can be tiny, while the engine's tolerances are absolute. */
const COST_SCALE = 1024;

/** The best plan that a search found under some weights. Proven without a plan means that there is none. */
export interface Answer {
  readonly best?: Scored;
  readonly isProven: boolean;
}

/** Finds the best plan by the MILP. Its metrics come from the plan itself, since unweighted columns float. */
export class PlanSolver {
  readonly #state: State;
  readonly #model: Formulation;
  readonly #solver: Solver;

  private constructor(state: State, model: Formulation, solver: Solver) {
    [this.#state, this.#model, this.#solver] = [state, model, solver];
  }

  static async open(state: State, run: Run): Promise<PlanSolver> {
    const model = formulate(state);
    return new PlanSolver(state, model, await run.open(model.program, { repeated: true, hasScaledCosts: true }));
  }

  async best(weights: Float64Array): Promise<Answer> {
    const costs = new Float64Array(this.#model.program.costs.length);
    for (const [metric, terms] of this.#model.metrics.entries()) {
      for (const [column, coefficient] of terms) costs[column] += COST_SCALE * weights[metric] * coefficient;
    }
    this.#solver.setCosts(costs);
    for (;;) {
      const { status, point } = await this.#solver.solve();
      if (!point) return { isProven: status === "infeasible" };
      const { plan, centers } = this.#read(point);
      const tally = tallyOf(this.#state, plan);
      const misread = centers.filter((center, district) => {
        const isWon = winsForA(tally.votesA[district], tally.votesB[district]);
        const isMiscalled = this.#model.wins.length > 0 && point[this.#model.wins[center]] !== Number(isWon);
        return isMiscalled || !meetsCap(this.#state, { population: tally.population.subarray(district, district + 1) });
      });
      if (misread.length === 0) return { best: score(this.#state, plan), isProven: status === "optimal" };
      // Among millions, one vote or one person is within the engine's tolerance.
      this.#solver.addRows(misread.map((center) => this.#exclusion(center, point)));
    }
  }

  close(): void {
    this.#solver.close();
  }

  #read(point: Float64Array): { plan: Plan; centers: number[] } {
    const all = this.#model.centers;
    const centers = [...all.keys()].filter((center) => point[all[center].isOpen] === 1);
    const plan = new Int32Array(unitCount(this.#state));
    for (const [district, center] of centers.entries()) {
      for (const [unit, column] of all[center].columns) if (point[column] === 1) plan[unit] = district;
    }
    return { plan, centers };
  }

  /** Rules out this center's district together with its winner. */
  #exclusion(center: number, point: Float64Array): Row {
    const columns = [...this.#model.centers[center].columns.values(), ...this.#model.wins.slice(center, center + 1)];
    const ones = columns.filter((column) => point[column] === 1).length;
    return rowFromTerms(
      columns.map((column): Term => [column, 2 * point[column] - 1]),
      -Infinity,
      ones - 1,
    );
  }
}
