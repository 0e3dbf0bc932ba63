import { DOUBLES, type Method, type Run } from "@io/core-lp/kit";
import { type Change, clamp, costNoise, costsAfter, forcedChange, helpfulLimit } from "../../elements/change";
import type { Knowledge } from "../../elements/outcome";
import { alwaysWins } from "../../elements/rival";
import { swap, type TreeProblem } from "../problem";
import { findingsOf, type TreeDetails } from "../result";

/**
 * Turns any change of the tree's edges into an answer, if there is one. Each tree edge falls to the most that all its
 * replacements can reach, and each other edge then rises as far as its path requires, and no further.
 */
export class Repair {
  readonly #problem: TreeProblem;
  /** By edge, the highest cost that it may have if it is outside the tree. */
  readonly #highest: number[];
  /** By tree edge, the replacement that can rise least. */
  readonly #replacements: Int32Array;

  constructor(problem: TreeProblem) {
    this.#problem = problem;
    // The largest double stands for no limit, since infinities cannot be sorted by their difference.
    this.#highest = problem.costs[0].map((cost, edge) => cost + (helpfulLimit(problem, edge) ?? Number.MAX_VALUE));
    this.#replacements = problem.forest.cheapestReplacements(this.#highest);
  }

  /** An answer that lowers the tree's edges only where it must, or the swap that rules out every answer. */
  start(): Knowledge<number> {
    const problem = this.#problem;
    const swaps = problem.chosen.map((edge) => swap(edge, this.#replacements[edge]));
    const obstacle = swaps.find((each) => each.added[0] >= 0 && alwaysWins(problem, each));
    return obstacle ? { infeasible: true, witnesses: [obstacle] } : { change: this.apply(forcedChange(problem)) };
  }

  /** The most that all replacements of a tree edge can reach. */
  ceilingOf(edge: number): number {
    return this.#highest[this.#replacements[edge]] ?? Infinity;
  }

  /** The lower limits, eased by rounding noise where they only just suffice, so that an LP finds room there too. */
  easedLimits(): (number | null)[] {
    const [costs] = this.#problem.costs;
    return this.#problem.lower.map((least, edge) =>
      least === null ? null : Math.min(least, this.ceilingOf(edge) - costs[edge] - costNoise(DOUBLES, costs[edge], 0)),
    );
  }

  apply(change: Change<number>): Change<number> {
    const problem = this.#problem;
    const { isChosen, lower, upper, forest } = problem;
    const [costs] = problem.costs;
    const allowed = (value: number, edge: number): number => clamp(DOUBLES, value, lower[edge], upper[edge]);
    const lowered = change.map((value, edge) => {
      const most = this.ceilingOf(edge) - costs[edge];
      return allowed(isChosen[edge] ? Math.min(value, this.#cleaned(most, edge)) : 0, edge);
    });
    const after = costsAfter(problem, lowered);
    return Array.from(forest.dearestOnPaths(after), (dearest, edge) => {
      if (isChosen[edge] || dearest < 0) return lowered[edge];
      const needed = costs[dearest] - costs[edge] + lowered[dearest];
      return allowed(Math.max(0, this.#cleaned(needed, edge)), edge);
    });
  }

  /** A change that is lost in the rounding of the cost is none. */
  #cleaned(change: number, edge: number): number {
    return Math.abs(change) <= costNoise(DOUBLES, this.#problem.costs[0][edge], 0) ? 0 : change;
  }
}

/** A method's `solve`, from what it does once there is a first answer. That stands if the method gives no other. */
export function repairedBy(
  improve: (problem: TreeProblem, repair: Repair, run: Run) => Promise<Knowledge<number>>,
): Method<TreeProblem, TreeDetails>["solve"] {
  return async (problem, { run, report }) => {
    const repair = new Repair(problem);
    const start = repair.start();
    if (start.infeasible) return findingsOf(problem, start);
    report(findingsOf(problem, start));
    return findingsOf(problem, { ...start, ...(await improve(problem, repair, run)) });
  };
}
