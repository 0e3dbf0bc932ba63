import { dot, type OpenTask } from "@io/core-lp/kit";
import type { Forward, Rival } from "../../weighting/problem";
import { expand } from "../state/contract";
import type { Scored } from "../state/metrics";
import type { Plan } from "../state/state";
import { Front } from "./front";
import type { Outcome, Question, Scope } from "./task";

export type PlanTask = OpenTask<Question, Outcome>;

export const asRival = ({ plan, values }: Scored): Rival<Plan> => ({ setting: 0, decision: plan, values });

/** The forward problem over a front's plans alone. */
export const scanOf =
  (front: Front): Forward<Plan> =>
  async (weights) => {
    const best = front.best(weights);
    return { rivals: best ? [asRival(best)] : [], isComplete: best !== undefined };
  };

/** The forward problem over some graphs: the best plan of any of them (Proposition 5). */
export class PlanFinder {
  /** Of all the plans that were met, on the original units. */
  readonly front = new Front();
  /** Whether it is proven that none of the graphs has a plan. */
  isEmpty = false;
  readonly #task: PlanTask;
  /** The graphs for which the front does not answer yet. */
  #unlisted: readonly Scope[];

  constructor(task: PlanTask, graphs: readonly Scope[]) {
    [this.#task, this.#unlisted] = [task, graphs];
  }

  readonly forward: Forward<Plan> = async (weights, [known]) => {
    const graphs = this.#unlisted;
    const toBeat = known ? dot(weights, known.values) : Infinity;
    const outcomes = await this.#task.map(graphs.map((graph) => ({ ...graph, weights, toBeat })));
    const met: Scored[] = [];
    for (const [index, { plans, isListed }] of outcomes.entries()) {
      for (const { plan, values } of plans) {
        if (this.front.covers(values)) continue;
        const expanded = { plan: expand(plan, graphs[index].groupOf), values };
        this.front.offer(expanded);
        if (!isListed) met.push(expanded);
      }
    }
    this.#unlisted = graphs.filter((_, index) => !(outcomes[index].isListed && outcomes[index].isComplete));
    const isComplete = outcomes.every((outcome) => outcome.isComplete);
    const best = this.front.best(weights);
    this.isEmpty = isComplete && !best && !known;
    return { rivals: (best ? [best, ...met] : []).map(asRival), isComplete: isComplete && !this.isEmpty };
  };
}
