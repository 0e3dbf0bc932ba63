import type { Branch, Side } from "./branching";
import type { Box } from "./master";

/** One more bound on a column, after those before it. Side 0 is an upper bound. */
export interface Fixing {
  readonly before: Fixing | undefined;
  readonly column: number;
  readonly side: Side;
  readonly value: number;
}

export interface Node {
  readonly fixings: Fixing | undefined;
  readonly bound: number;
  /** The split that made it, until it has been solved. */
  readonly branch?: Branch;
}

export function narrow(widest: Box, fixings: Fixing | undefined): Box {
  const [lower, upper] = [widest.lower.slice(), widest.upper.slice()];
  for (let fixing = fixings; fixing; fixing = fixing.before) {
    const { column, side, value } = fixing;
    if (side === 0) upper[column] = Math.min(upper[column], value);
    else lower[column] = Math.max(lower[column], value);
  }
  return { lower, upper };
}

/** The nodes that are still open, and the least bound of all that has been left out. */
export class Frontier {
  /** Their bounds descend, so that the next node is the last. */
  readonly #open: Node[] = [];
  #dropped = Infinity;

  /** The open node with the least bound. */
  get next(): Node | undefined {
    return this.#open.at(-1);
  }

  /** It is infinite if every node was empty. */
  get bound(): number {
    return Math.min(this.#dropped, this.next?.bound ?? Infinity);
  }

  take(): Node | undefined {
    return this.#open.pop();
  }

  /** Forgets the open nodes, for one that covers them all. */
  restart(root: Node): void {
    this.#open.splice(0, Infinity, root);
  }

  drop(bound: number): void {
    this.#dropped = Math.min(this.#dropped, bound);
  }

  keep(node: Node): void {
    this.#open.splice(this.#open.findLastIndex((other) => other.bound >= node.bound) + 1, 0, node);
  }
}
