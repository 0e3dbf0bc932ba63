import type { Arithmetic } from "@io/core-lp/kit";
import type { Links } from "./graph";
import { Heap } from "./heap";

/** By node of an undirected graph, 0 or 1 so that every edge but a loop joins both, or `undefined` if that cannot be. */
export function twoSides({ starts, heads }: Links): Int8Array | undefined {
  const sides = new Int8Array(starts.length - 1).fill(-1);
  for (let first = 0; first < sides.length; first++) {
    if (sides[first] >= 0) continue;
    sides[first] = 0;
    const reached = [first];
    for (const node of reached) {
      for (let arc = starts[node]; arc < starts[node + 1]; arc++) {
        if (sides[heads[arc]] === sides[node]) return undefined;
        if (sides[heads[arc]] < 0) reached.push(heads[arc]);
        sides[heads[arc]] = 1 - sides[node];
      }
    }
  }
  return sides;
}

/**
 * The Hungarian method on a sparse graph, for costs of any sign. The nodes of side 0 bid for those of side 1, which
 * have prices. Each call of `add` adds one bidder by a cheapest chain of reassignments, so the matching is always a
 * cheapest one for the bidders so far. Unless it must be `perfect`, a bidder may also take itself, at no cost.
 */
export class Assignment<Value> {
  readonly #arithmetic: Arithmetic<Value>;
  readonly #links: Links;
  readonly #costs: ArrayLike<Value>;
  readonly #perfect: boolean;
  readonly #heap: Heap<Value>;
  /** By node that can be taken: its price, who holds it, and in a search its distance and who bids, by which edge. */
  readonly #prices: Value[];
  readonly #holders: Int32Array;
  readonly #distances: Value[];
  readonly #bidders: Int32Array;
  readonly #bids: Int32Array;
  /** By node, the last bidder whose search reached it, and the last whose search settled it. */
  readonly #reachedBy: Int32Array;
  readonly #settledBy: Int32Array;
  /** By bidder, the node that it holds and the edge to it. */
  readonly #held: Int32Array;
  readonly #edges: Int32Array;

  constructor(arithmetic: Arithmetic<Value>, links: Links, costs: ArrayLike<Value>, perfect: boolean) {
    const size = links.starts.length - 1;
    [this.#arithmetic, this.#links, this.#costs, this.#perfect] = [arithmetic, links, costs, perfect];
    this.#heap = new Heap(arithmetic.compare);
    this.#prices = new Array<Value>(size).fill(arithmetic.zero);
    this.#distances = this.#prices.slice();
    [this.#holders, this.#bidders, this.#bids, this.#reachedBy, this.#settledBy, this.#held, this.#edges] = Array.from(
      { length: 7 },
      () => new Int32Array(size).fill(-1),
    );
  }

  /** The edges of the matching. */
  edges(): number[] {
    return Array.from(this.#edges).filter((edge) => edge >= 0);
  }

  /** Adds a node of side 0. It returns `false`, and changes nothing, if no matching holds all the bidders. */
  add(newcomer: number): boolean {
    const { add, subtract, zero } = this.#arithmetic;
    const settled: number[] = [];
    this.#heap.clear();
    this.#bid(newcomer, zero, newcomer);
    for (let node = this.#heap.pop(); node >= 0; node = this.#heap.pop()) {
      if (this.#settledBy[node] === newcomer) continue;
      this.#settledBy[node] = newcomer;
      const holder = this.#holders[node];
      if (holder < 0) {
        this.#reassign(node, settled);
        return true;
      }
      settled.push(node);
      const paid = add(this.#costs[this.#edges[holder]], this.#prices[node]);
      this.#bid(holder, subtract(this.#distances[node], paid), newcomer);
    }
    return false;
  }

  #bid(bidder: number, base: Value, search: number): void {
    const { starts, heads, edgeOf } = this.#links;
    const { add } = this.#arithmetic;
    if (!this.#perfect) this.#offer(bidder, base, bidder, -1, search);
    for (let arc = starts[bidder]; arc < starts[bidder + 1]; arc++) {
      if (this.#settledBy[heads[arc]] === search) continue;
      const distance = add(base, add(this.#costs[edgeOf[arc]], this.#prices[heads[arc]]));
      this.#offer(heads[arc], distance, bidder, edgeOf[arc], search);
    }
  }

  #offer(node: number, distance: Value, bidder: number, edge: number, search: number): void {
    if (this.#reachedBy[node] === search && this.#arithmetic.compare(distance, this.#distances[node]) >= 0) return;
    this.#reachedBy[node] = search;
    this.#distances[node] = distance;
    this.#bidders[node] = bidder;
    this.#bids[node] = edge;
    this.#heap.push(node, distance);
  }

  /** Raises the prices until the chain that ends at a free node costs no bidder anything, and moves them along it. */
  #reassign(free: number, settled: readonly number[]): void {
    const { add, subtract } = this.#arithmetic;
    for (const node of settled) {
      this.#prices[node] = add(this.#prices[node], subtract(this.#distances[free], this.#distances[node]));
    }
    for (let node = free; node >= 0; ) {
      const bidder = this.#bidders[node];
      this.#holders[node] = bidder;
      this.#edges[bidder] = this.#bids[node];
      const left = this.#held[bidder];
      this.#held[bidder] = node;
      node = left;
    }
  }
}
