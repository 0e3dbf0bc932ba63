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
  parent?: Blossom<Value>;
  /** Around the cycle, from the one with the base. A node has none. */
  children: Blossom<Value>[];
  /** From each child to the next. Those at odd positions are matched. */
  steps: Step[];
  /** For a cycle, half its dual value. */
  dual: Value;
  /** In the tree of a search: 1 at an even depth, and -1 at an odd one. Otherwise 0. */
  label: -1 | 0 | 1;
  /** The time at which its duals and those of its nodes were last brought up to date. */
  since: Value;
  /** At an odd depth, the step into it from its parent in the tree. */
  entry?: Step;
}

export function nodesOf<Value>(blossom: Blossom<Value>): number[] {
  const all = [blossom];
  for (const { children } of all) for (const child of children) all.push(child);
  return all.filter(({ children }) => children.length === 0).map(({ base }) => base);
}

/** The position of the child that holds a node's own blossom. */
export function positionIn<Value>(blossom: Blossom<Value>, leaf: Blossom<Value>): number {
  let child = leaf;
  while (child.parent && child.parent !== blossom) child = child.parent;
  return blossom.children.indexOf(child);
}

/** Matches a blossom anew inside, so that a node becomes its base. `mates` holds each node's edge. */
export function rebase<Value>(
  outer: Blossom<Value>,
  base: number,
  leaves: readonly Blossom<Value>[],
  mates: Int32Array,
): void {
  const pending: [Blossom<Value>, number][] = [[outer, base]];
  for (const [blossom, node] of pending) {
    if (blossom.base === node) continue;
    const { children, steps } = blossom;
    const turn = positionIn(blossom, leaves[node]);
    blossom.base = node;
    blossom.children = [...children.slice(turn), ...children.slice(0, turn)];
    blossom.steps = [...steps.slice(turn), ...steps.slice(0, turn)];
    pending.push([children[turn], node]);
    for (let at = 1; at < steps.length; at += 2) {
      const { edge, from, to } = blossom.steps[at];
      mates[from] = mates[to] = edge;
      pending.push([blossom.children[at], from], [blossom.children[at + 1], to]);
    }
  }
}
