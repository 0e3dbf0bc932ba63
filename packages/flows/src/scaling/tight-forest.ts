import { type Links, otherEnd } from "@io/networks";

/** The exit of a node at which tight paths end. */
export const ROOT = -1;
const NONE = -2;

/**
 * The set S of Sections 5.2 and 6.5, with a tight path from each of its nodes. It lasts from one Tighten-Label to the
 * next, so that each has to search only among the nodes whose paths a push has broken.
 */
export class TightForest {
  readonly links: Links;
  /** By node of S, the edge by which its path leaves it, in either direction, or `ROOT`. */
  readonly exits: Int32Array;
  #loose: number[];

  /** The links are undirected. S begins empty. */
  constructor(links: Links) {
    this.links = links;
    this.exits = new Int32Array(links.starts.length - 1).fill(NONE);
    this.#loose = [...this.exits.keys()];
  }

  has(node: number): boolean {
    return this.exits[node] !== NONE;
  }

  /** The next node on the path from one that is no root. */
  after(node: number): number {
    return otherEnd(this.links, this.exits[node], node);
  }

  /** The nodes that have left S since the last call. */
  takeLoose(): number[] {
    const loose = this.#loose;
    this.#loose = [];
    return loose;
  }

  /** Takes a node out of S, with all whose paths lead through it. */
  cut(top: number): void {
    if (!this.has(top)) return;
    const { starts, heads, edgeOf } = this.links;
    const [exits, loose] = [this.exits, this.#loose];
    exits[top] = NONE;
    for (let next = loose.push(top) - 1; next < loose.length; next++) {
      for (let arc = starts[loose[next]], end = starts[loose[next] + 1]; arc < end; arc++) {
        if (exits[heads[arc]] !== edgeOf[arc]) continue;
        exits[heads[arc]] = NONE;
        loose.push(heads[arc]);
      }
    }
  }
}
