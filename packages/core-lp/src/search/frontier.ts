/** The nodes of a search that are still open, and the least bound of all that has been left out. */
export class Frontier<Node extends { readonly bound: number }> {
  /** Their bounds descend, so that the next node is the last. */
  readonly #open: Node[] = [];
  #dropped = Infinity;

  /** The open node with the least bound. Among equals, it is the one that was kept last. */
  get next(): Node | undefined {
    return this.#open.at(-1);
  }

  /** It is infinite if every node was empty. */
  get bound(): number {
    return Math.min(this.#dropped, this.next?.bound ?? Infinity);
  }

  get size(): number {
    return this.#open.length;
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
    let [from, to] = [0, this.#open.length];
    while (from < to) {
      const middle = (from + to) >> 1;
      if (this.#open[middle].bound >= node.bound) from = middle + 1;
      else to = middle;
    }
    this.#open.splice(from, 0, node);
  }
}
