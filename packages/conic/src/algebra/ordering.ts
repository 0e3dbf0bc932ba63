// An approximate minimum degree order (Amestoy, Davis and Duff, 1996). An eliminated node becomes an element: the
// clique of its neighbors, kept as one list. A node's degree is estimated from the sizes of the elements around it.

/** An undirected graph: the neighbors of node `i` lie from `starts[i]` up to `starts[i + 1]`, each once. */
export interface Graph {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
}

/** A node with more neighbors than this many times the root of the graph's size goes last without being looked at. */
const DENSE_FACTOR = 10;

/** Nodes by degree. A node whose degree changes is entered again, and its old entry is skipped. */
class DegreeQueue {
  readonly degree: Int32Array;
  readonly #buckets: number[][] = [];
  #least = 0;

  constructor(size: number) {
    this.degree = new Int32Array(size).fill(-1);
  }

  set(node: number, degree: number): void {
    if (this.degree[node] === degree) return;
    this.degree[node] = degree;
    while (this.#buckets.length <= degree) this.#buckets.push([]);
    this.#buckets[degree].push(node);
    this.#least = Math.min(this.#least, degree);
  }

  has(node: number): boolean {
    return this.degree[node] >= 0;
  }

  remove(node: number): void {
    this.degree[node] = -1;
  }

  /** Removes a node of least degree, if any is left. */
  pop(): number | undefined {
    while (this.#least < this.#buckets.length) {
      const node = this.#buckets[this.#least].pop();
      if (node === undefined) this.#least++;
      else if (this.degree[node] === this.#least) {
        this.remove(node);
        return node;
      }
    }
    return undefined;
  }
}

/** The nodes in an order of elimination that causes little fill. */
export function minimumDegreeOrder({ starts, indices }: Graph): Int32Array {
  const size = starts.length - 1;
  const degreeOf = (node: number): number => starts[node + 1] - starts[node];
  const isDense = (node: number): boolean => degreeOf(node) > DENSE_FACTOR * Math.sqrt(size);
  const queue = new DegreeQueue(size);
  const dense: number[] = [];
  const neighbors: number[][] = [];
  const elements: number[][] = [];
  for (let node = 0; node < size; node++) {
    const list: number[] = [];
    neighbors.push(list);
    elements.push([]);
    if (isDense(node)) {
      dense.push(node);
      continue;
    }
    for (let at = starts[node]; at < starts[node + 1]; at++) if (!isDense(indices[at])) list.push(indices[at]);
    queue.set(node, list.length);
  }

  const order: number[] = [];
  /** The nodes of each element, until a later element absorbs it. */
  const members: (number[] | undefined)[] = new Array(size).fill(undefined);
  const seenBy = new Int32Array(size).fill(-1);
  /** How many nodes of an element lie outside the newest one. */
  const outside = new Int32Array(size);

  const gatherClique = (pivot: number): number[] => {
    const clique: number[] = [];
    for (const list of [neighbors[pivot], ...elements[pivot].map((element) => members[element] ?? [])]) {
      for (const node of list) {
        if (!queue.has(node) || seenBy[node] === pivot) continue;
        seenBy[node] = pivot;
        clique.push(node);
      }
    }
    for (const element of elements[pivot]) members[element] = undefined;
    return clique;
  };

  const countOutside = (pivot: number, clique: readonly number[]): void => {
    for (const node of clique) {
      for (const element of elements[node]) {
        if (seenBy[element] !== pivot) outside[element] = members[element]?.length ?? 0;
        seenBy[element] = pivot;
        outside[element]--;
      }
    }
  };

  /** Drops the links of a node that the new clique covers, and returns an estimate of those that are left. */
  const prune = (pivot: number, node: number): number => {
    const [around, direct] = [elements[node], neighbors[node]];
    let [kept, links] = [0, 0];
    for (const element of around) {
      if (outside[element] <= 0) members[element] = undefined;
      else {
        around[kept++] = element;
        links += outside[element];
      }
    }
    around[kept] = pivot;
    around.length = kept + 1;
    kept = 0;
    for (const other of direct) if (queue.has(other) && seenBy[other] !== pivot) direct[kept++] = other;
    direct.length = kept;
    return links + kept;
  };

  for (let pivot = queue.pop(); pivot !== undefined; pivot = queue.pop()) {
    order.push(pivot);
    const clique = gatherClique(pivot);
    countOutside(pivot, clique);
    const remaining: number[] = [];
    const links: number[] = [];
    for (const node of clique) {
      const count = prune(pivot, node);
      if (count > 0) {
        remaining.push(node);
        links.push(count);
      } else {
        // A node with no neighbor beyond the clique can follow the pivot without any fill.
        queue.remove(node);
        order.push(node);
      }
    }
    members[pivot] = remaining;
    remaining.forEach((node, at) => {
      queue.set(node, Math.min(links[at] + remaining.length - 1, size - order.length));
    });
  }
  return Int32Array.from([...order, ...dense.sort((a, b) => degreeOf(a) - degreeOf(b))]);
}
