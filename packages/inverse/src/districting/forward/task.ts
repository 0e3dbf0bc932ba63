import { type Run, type Task, unsupported } from "@io/core-lp/kit";
import { contract, expand, type Grouping } from "../state/contract";
import { type Scored, score } from "../state/metrics";
import { type Plan, type State, unitCount } from "../state/state";
import type { Diagram } from "./diagram";
import { MOST_MODELED_UNITS } from "./formulation";
import { listable, listPlans } from "./listing";
import { PlanSolver } from "./plan-solver";

/** Some of the map's plans: those of a coarse graph, those in one part of its list, or with neither key all. */
export interface Scope {
  readonly groupOf?: Grouping;
  readonly part?: number;
}

export interface Question extends Scope {
  readonly weights: Float64Array;
  /** The weighted value of the best plan that is known. */
  readonly toBeat: number;
}

export interface Outcome {
  /** Plans of the graph that was asked about, with their values on the original units. */
  readonly plans: readonly Scored[];
  /** Whether they come from a list of all its plans, and so answer for any weights. */
  readonly isListed: boolean;
  readonly isComplete: boolean;
}

/** A model's size is about the square of its units. This keeps an ensemble of 64 graphs of 20 units warm. */
const MOST_KEPT_SIZE = 64 * 20 ** 2;

/** The MILPs of the latest graphs. */
class Models {
  readonly #kept = new Map<string, { solver: PlanSolver; size: number }>();
  #size = 0;

  find(key: string): PlanSolver | undefined {
    return this.#kept.get(key)?.solver;
  }

  async open(key: string, graph: State, run: Run): Promise<PlanSolver> {
    if (unitCount(graph) > MOST_MODELED_UNITS) {
      const reason = `a coarse graph still has ${unitCount(graph)} units, and at most ${MOST_MODELED_UNITS} can be modeled; give more rounds, or leave the key out`;
      throw unsupported(reason, { key: "coarsening.rounds" });
    }
    const size = unitCount(graph) ** 2;
    for (const [oldest, model] of this.#kept) {
      if (this.#size + size <= MOST_KEPT_SIZE) break;
      model.solver.close();
      this.#size -= model.size;
      this.#kept.delete(oldest);
    }
    const solver = await PlanSolver.open(graph, run);
    this.#kept.set(key, { solver, size });
    this.#size += size;
    return solver;
  }
}

/** The forward problem on one graph: by a list of all its plans if they are few enough, and otherwise by the MILP. */
export const bestPlans: Task<{ readonly state: State; readonly mayList: boolean }, Question, Outcome> = {
  name: "best-plans",
  async open({ state, mayList }, run) {
    const models = new Models();
    let latest: { key: string; diagram: Diagram | undefined } | undefined;
    return async ({ groupOf, part, weights, toBeat }) => {
      await run.pause();
      if (run.mustStop()) return { plans: [], isListed: false, isComplete: false };
      const graph = groupOf ? contract(state, groupOf) : state;
      if (unitCount(graph) < state.districts) return { plans: [], isListed: true, isComplete: true };
      const scored = (plan: Plan): Scored => ({ plan, values: score(state, expand(plan, groupOf)).values });
      const key = groupOf?.join() ?? "";
      if (latest?.key !== key) latest = { key, diagram: mayList && !models.find(key) ? listable(graph) : undefined };
      const { diagram } = latest;
      if (diagram) {
        const { front, isComplete } = await listPlans(graph, diagram, run, part);
        return { plans: front.plans.map(({ plan }) => scored(plan)), isListed: true, isComplete };
      }
      const solver = models.find(key) ?? (await models.open(key, graph, run));
      // A coarse graph has a compactness of its own, which cannot be held against that of a known plan.
      const isComparable = !groupOf || !state.metrics.includes("compactness");
      const { plans, isComplete } = await solver.search(weights, isComparable ? toBeat : Infinity);
      return { plans: plans.map(scored), isListed: false, isComplete };
    };
  },
};
