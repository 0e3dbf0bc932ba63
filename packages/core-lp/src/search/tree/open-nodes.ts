import { Frontier } from "../frontier";

/** With this many nodes waiting, the search goes depth first, and so takes no more memory. */
const MOST_WAITING = 100_000;

/** A dive goes on while its bound is within this share of the way from the least bound to the cutoff. */
const DIVE_SHARE = 0.3;

/** Among integers without bounds, a dive could go on forever. */
const LONGEST_DIVE = 200;

/** The order of a tree's nodes: the least bound first, with dives, which keep the basis warm and find answers. */
export class OpenNodes<Node extends { readonly bound: number }> {
  readonly #frontier = new Frontier<Node>();
  /** The last is next. Each was put here after those above it in the tree. */
  readonly #dive: Node[] = [];
  #diveLength = 0;

  /** The least bound of the open nodes and of all that was dropped. */
  get bound(): number {
    return this.#dive.reduce((least, { bound }) => Math.min(least, bound), this.#frontier.bound);
  }

  drop(bound: number): void {
    this.#frontier.drop(bound);
  }

  /** The children of one node, the most promising last. */
  keep(children: readonly Node[], cutoff: number): void {
    const least = this.#frontier.next?.bound ?? Infinity;
    const isCrowded = this.#frontier.size >= MOST_WAITING;
    children.forEach((child, index) => {
      const isNear = child.bound <= least || child.bound - least <= DIVE_SHARE * (cutoff - least);
      if (isCrowded || (isNear && index === children.length - 1 && this.#diveLength < LONGEST_DIVE))
        this.#dive.push(child);
      else this.#frontier.keep(child);
    });
  }

  take(): Node | undefined {
    this.#diveLength = this.#dive.length > 0 ? this.#diveLength + 1 : 0;
    return this.#dive.pop() ?? this.#frontier.take();
  }
}
