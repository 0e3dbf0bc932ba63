import { DOUBLES, type Method } from "@io/core-lp/kit";
import { costNoise } from "../../elements/change";
import type { Knowledge } from "../../elements/outcome";
import { swap, type TreeProblem } from "../problem";
import type { TreeDetails } from "../result";
import { Pools } from "./pools";
import { type Repair, repairedBy } from "./repair";

// Under l2, the new costs are an isotonic regression: each edge is a node of mass w², and each of its limits one of
// infinite mass. Path maxima find the relations that are broken, so no paths are stored. The flows between edges are
// the multipliers of the swaps, and prove a bound at every stage.

class Regression {
  readonly #problem: TreeProblem;
  readonly #pools = new Pools();
  /** The relations between edges and their limits. */
  readonly #limits: [tail: number, head: number][] = [];

  constructor(problem: TreeProblem) {
    const { weights, lower, upper } = problem;
    const [costs] = problem.costs;
    this.#problem = problem;
    for (const [edge, cost] of costs.entries()) this.#pools.addNode(cost, weights[edge] ** 2);
    for (const [edge, cost] of costs.entries()) {
      const [least, most] = [lower[edge], upper[edge]];
      if (least !== null) this.#limits.push([this.#pools.addNode(cost + least, Infinity), edge]);
      if (most !== null) this.#limits.push([edge, this.#pools.addNode(cost + most, Infinity)]);
    }
  }

  #isBroken(tail: number, head: number): boolean {
    const { values } = this.#pools;
    return values[tail] - values[head] > costNoise(DOUBLES, values[tail], 0);
  }

  /** The dearest edge on a path as the values are now, which each mended relation changes. */
  #dearestOn(edge: number): number {
    const { forest } = this.#problem;
    const { values } = this.#pools;
    let dearest = edge;
    forest.forEachRun(edge, (first, last) => {
      for (let place = first; place <= last; place++) {
        if (values[forest.edgeAt[place]] > values[dearest]) dearest = forest.edgeAt[place];
      }
    });
    return dearest;
  }

  /** Mends what is broken now, the worst swaps first. For each relation, it yields whether it could. */
  *round(): Generator<boolean> {
    const { values } = this.#pools;
    for (const [tail, head] of this.#limits) if (this.#isBroken(tail, head)) yield this.#pools.mend(tail, head);
    const dearest = this.#problem.forest.dearestOnPaths(values);
    const leadOf = (edge: number): number => values[dearest[edge]] - values[edge];
    const rivals = [...dearest.keys()].filter((edge) => dearest[edge] >= 0 && this.#isBroken(dearest[edge], edge));
    for (const edge of rivals.sort((left, right) => leadOf(right) - leadOf(left))) {
      const tail = this.#dearestOn(edge);
      yield this.#isBroken(tail, edge) && this.#pools.mend(tail, edge);
    }
  }

  knowledge(repair: Repair): Knowledge<number> {
    const { chosen } = this.#problem;
    const [costs] = this.#problem.costs;
    const witnesses = chosen
      .flatMap((edge) => this.#pools.linksFrom(edge))
      .filter(({ head, flow }) => head < costs.length && flow > 0)
      .map(({ tail, head, flow }) => swap(tail, head, flow));
    return { change: repair.apply(costs.map((cost, edge) => this.#pools.values[edge] - cost)), witnesses };
  }
}

export const pooling: Method<TreeProblem, TreeDetails> = {
  summary: "For `l2`: pools edges that are in the wrong order at their mean cost, and splits a pool where that helps.",
  refuses: ({ norm }) => (norm === "l2" ? undefined : `needs the norm l2, and not ${norm}; leave the method out`),
  solve: repairedBy(async (problem, repair, run) => {
    const regression = new Regression(problem);
    for (let hasMoved = true; hasMoved; run.iterations++) {
      hasMoved = false;
      for (const isMended of regression.round()) {
        hasMoved ||= isMended;
        await run.pause();
        if (run.mustStop()) return { ...regression.knowledge(repair), unfinished: true };
      }
    }
    return regression.knowledge(repair);
  }),
};
