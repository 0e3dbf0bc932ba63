import { Heap } from "@io/networks";
import type { Pseudoflow } from "./pseudoflow";
import { ROOT, type TightForest } from "./tight-forest";

/**
 * Δ-Tighten-Label (Section 6.5), as Dijkstra's method. The steps of the nodes outside S grow by a common factor α. A
 * node enters S when an arc from it into S turns tight, or when it reaches a limit of its own, where it is neutral.
 */
export class Tightener {
  readonly #pseudoflow: Pseudoflow;
  readonly #heap = new Heap<number>((left, right) => left - right);
  /** By node outside S: the step at which it will enter, and its exit then. */
  readonly #targets: Float64Array;
  readonly #exits: Int32Array;

  constructor(pseudoflow: Pseudoflow) {
    this.#pseudoflow = pseudoflow;
    this.#targets = new Float64Array(pseudoflow.network.supply.length);
    this.#exits = new Int32Array(this.#targets.length);
  }

  /** Raises `steps` until all nodes are in S, but for those that nothing stops, whose steps turn infinite. */
  tighten(forest: TightForest, steps: Float64Array, limitOf: (node: number) => number): void {
    const { starts, heads, edgeOf } = forest.links;
    const [heap, targets] = [this.#heap, this.#targets];
    const loose = forest.takeLoose();
    for (const node of loose) {
      targets[node] = Math.max(steps[node], limitOf(node));
      this.#exits[node] = ROOT;
      for (let arc = starts[node]; arc < starts[node + 1] && targets[node] > steps[node]; arc++) {
        if (forest.has(heads[arc])) this.#offer(node, edgeOf[arc], steps);
      }
      if (targets[node] < Infinity) heap.push(node, targets[node] / steps[node]);
    }
    let factor = 1;
    for (let node = heap.pop(); node >= 0; node = heap.pop()) {
      if (forest.has(node)) continue;
      // Only rounding can put a target below the factor that has been reached.
      const step = Math.max(targets[node], factor * steps[node]);
      factor = Math.max(factor, targets[node] / steps[node]);
      steps[node] = step;
      forest.exits[node] = this.#exits[node];
      for (let arc = starts[node]; arc < starts[node + 1]; arc++) {
        const other = heads[arc];
        if (!forest.has(other) && this.#offer(other, edgeOf[arc], steps))
          heap.push(other, targets[other] / steps[other]);
      }
    }
    for (const node of loose) if (!forest.has(node)) steps[node] = Infinity;
  }

  /** Whether the arc along this edge stops the node sooner than anything so far. */
  #offer(node: number, edge: number, steps: Float64Array): boolean {
    const step = this.#pseudoflow.tightStep(edge, node, steps, this.#targets[node]);
    if (!(step < this.#targets[node])) return false;
    this.#targets[node] = step;
    this.#exits[node] = edge;
    return true;
  }
}
