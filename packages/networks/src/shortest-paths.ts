import FlatQueue from "flatqueue";
import { type Graph, otherEnd } from "./graph";

/**
 * Dijkstra's search. One object serves any number of searches, each of which takes time by the part of the graph that
 * it reaches, and overwrites what the last one found.
 */
export class ShortestPaths {
  /** By node, its distance from the nearest source. It is infinite past the limit. */
  readonly distances: Float64Array;
  /** By node that was reached, the last edge of its path, or -1 for a source. */
  readonly lastEdges: Int32Array;
  readonly #graph: Graph;
  readonly #queue = new FlatQueue();
  readonly #reached: Int32Array;
  #count = 0;

  constructor(graph: Graph) {
    const size = graph.nodes.names.length;
    this.#graph = graph;
    this.distances = new Float64Array(size).fill(Infinity);
    this.lastEdges = new Int32Array(size);
    this.#reached = new Int32Array(size);
  }

  /**
   * Returns the nodes at or within `limit` of a source, the nearest first. `lengths` go by edge and are at least 0;
   * an infinite one closes its edge.
   */
  search(sources: Iterable<number>, lengths: ArrayLike<number>, limit = Infinity): Int32Array {
    const { starts, heads, edgeOf } = this.#graph;
    const { distances, lastEdges } = this;
    const [queue, reached] = [this.#queue, this.#reached];
    for (let index = 0; index < this.#count; index++) distances[reached[index]] = Infinity;
    for (const source of sources) {
      if (distances[source] === 0 || limit < 0) continue;
      distances[source] = 0;
      lastEdges[source] = -1;
      queue.push(source, 0);
    }
    let count = 0;
    while (queue.length > 0) {
      const distance = queue.peekValue() as number;
      const node = queue.pop() as number;
      if (distance > distances[node]) continue;
      reached[count++] = node;
      for (let arc = starts[node]; arc < starts[node + 1]; arc++) {
        const farther = distance + lengths[edgeOf[arc]];
        if (farther > limit || farther >= distances[heads[arc]]) continue;
        distances[heads[arc]] = farther;
        lastEdges[heads[arc]] = edgeOf[arc];
        queue.push(heads[arc], farther);
      }
    }
    this.#count = count;
    return reached.subarray(0, count);
  }

  /** The source nearest to a node that was reached, and the edges from there to the node. */
  pathTo(node: number): { source: number; edges: number[] } {
    const edges: number[] = [];
    let source = node;
    for (let edge = this.lastEdges[source]; edge >= 0; edge = this.lastEdges[source]) {
      edges.push(edge);
      source = otherEnd(this.#graph, edge, source);
    }
    return { source, edges: edges.reverse() };
  }
}
