import { dot, type Row, type Run, rowFromTerms, type Solver, type Term } from "@io/core-lp/kit";
import { meetsCap, tallyOf, winsForA } from "../state/metrics";
import { type Plan, type State, unitCount } from "../state/state";
import { type Formulation, formulate } from "./formulation";

/** Metrics are near 1 and their differences can be tiny, while the engine's tolerances are absolute. */
const COST_SCALE = 1024;

/** The plans that a search met. If it is complete, no other beats both them and the value that it had to beat. */
interface Found {
  readonly plans: readonly Plan[];
  readonly isComplete: boolean;
}

/** Finds the best plan by the MILP. It gives no metrics, since the columns of those without weight float. */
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

  async search(weights: Float64Array, toBeat: number): Promise<Found> {
    const costs = new Float64Array(this.#model.program.costs.length);
    for (const [metric, terms] of this.#model.metrics.entries()) {
      for (const [column, coefficient] of terms) costs[column] += COST_SCALE * weights[metric] * coefficient;
    }
    this.#solver.setCosts(costs);
    const cutoff = COST_SCALE * (toBeat - dot(weights, this.#model.constants));
    const plans: Plan[] = [];
    const onPoint = (point: Float64Array): void => {
      const { plan } = this.#read(point);
      if (meetsCap(this.#state, tallyOf(this.#state, plan))) plans.push(plan);
    };
    for (;;) {
      const { status, point } = await this.#solver.solve({ cutoff, onPoint });
      if (!point) return { plans, isComplete: status === "infeasible" };
      onPoint(point);
      const misread = this.#misreadAt(point);
      if (misread.length === 0) return { plans, isComplete: status === "optimal" };
      this.#solver.addRows(misread.map((center) => this.#exclusion(center, point)));
    }
  }

  /** The centers whose district has the wrong winner or breaks the cap. Among millions, one vote is within tolerance. */
  #misreadAt(point: Float64Array): number[] {
    const { plan, centers } = this.#read(point);
    const { votesA, votesB, population } = tallyOf(this.#state, plan);
    return centers.filter((center, district) => {
      const isWon = winsForA(votesA[district], votesB[district]);
      const isMiscalled = this.#model.wins.length > 0 && point[this.#model.wins[center]] !== Number(isWon);
      return isMiscalled || !meetsCap(this.#state, { population: population.subarray(district, district + 1) });
    });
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
