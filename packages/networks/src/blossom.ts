/** An edge in the direction in which it is walked. */
export interface Step {
  readonly edge: number;
  readonly from: number;
  readonly to: number;
}

export const reversed = ({ edge, from, to }: Step): Step => ({ edge, from: to, to: from });

/** A node, or an odd cycle of blossoms in which all nodes but the base are matched among themselves. */
export interface Blossom<Value> {
  base: number;
  /** The number of its nodes. */
  size: number;
  parent?: Blossom<Value>;
  /** Around the cycle, from the one with the base. A node has none. */
  children: Blossom<Value>[];
  /** From each child to the next. Those at odd positions are matched. */
  steps: Step[];
  /** For a cycle, half its dual value. */
  dual: Value;
  /** In the tree of a search: 1 at an even depth, and -1 at an odd one. Otherwise 0. */
  label: -1 | 0 | 1;
  /** How far the duals of its nodes lie below their stored values. */
  fallen: Value;
  /** The time at which `dual` and `fallen` were last brought up to date. */
  since: Value;
  /** At an odd depth, the step into it from its parent in the tree. */
  entry?: Step;
}

/** A node's own blossom, outside any tree. */
export function leafOf<Value>(base: number, zero: Value): Blossom<Value> {
  return {
    base,
    size: 1,
    parent: undefined,
    children: [],
    steps: [],
    dual: zero,
    label: 0,
    fallen: zero,
    since: zero,
    entry: undefined,
  };
}

export function nodesOf<Value>(blossom: Blossom<Value>): number[] {
  const nodes: number[] = [];
  const pending: Blossom<Value>[] = [];
  for (let next: Blossom<Value> | undefined = blossom; next; next = pending.pop()) {
    if (next.size === 1) nodes.push(next.base);
    else for (const child of next.children) pending.push(child);
  }
  return nodes;
}

/** The blossoms between an outer one and a node's own: first a child of the outer one, and last the node's own. */
export function chainTo<Value>(outer: Blossom<Value>, leaf: Blossom<Value>): Blossom<Value>[] {
  const chain: Blossom<Value>[] = [];
  for (let inner = leaf; inner !== outer; inner = inner.parent as Blossom<Value>) chain.push(inner);
  return chain.reverse();
}

/** Matches a blossom anew inside, so that a node becomes its base. `mates` holds each node's edge. */
export function rebase<Value>(
  start: Blossom<Value>,
  base: number,
  leaves: readonly Blossom<Value>[],
  mates: Int32Array,
): void {
  const pending: [Blossom<Value>, number][] = [[start, base]];
  for (const [outer, node] of pending) {
    for (const child of outer.base === node ? [] : chainTo(outer, leaves[node])) {
      const blossom = child.parent as Blossom<Value>;
      const turn = blossom.children.indexOf(child);
      blossom.base = node;
      blossom.children = [...blossom.children.slice(turn), ...blossom.children.slice(0, turn)];
      blossom.steps = [...blossom.steps.slice(turn), ...blossom.steps.slice(0, turn)];
      for (let at = 1; at < blossom.steps.length; at += 2) {
        const { edge, from, to } = blossom.steps[at];
        mates[from] = mates[to] = edge;
        pending.push([blossom.children[at], from], [blossom.children[at + 1], to]);
      }
    }
  }
}

export const largest = <Value>(blossoms: readonly Blossom<Value>[]): Blossom<Value> =>
  blossoms.reduce((best, blossom) => (blossom.size > best.size ? blossom : best));
