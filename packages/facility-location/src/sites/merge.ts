import type { Pairs } from "./pairs";

// Customers that exactly the same sites cover are covered together or not at all, so a model needs only one of them.

export interface Grouping {
  /** A line for each distinct set of sites, in the order of its first customer. Every value is 1. */
  readonly groups: Pairs;
  /** By customer, its group, or -1 if it has no site. */
  readonly groupOf: Int32Array;
}

/** FNV-1a, over whole numbers in place of bytes. */
function hashOf(indices: Int32Array, from: number, to: number): number {
  let hash = 0x811c9dc5;
  for (let entry = from; entry < to; entry++) hash = Math.imul(hash ^ indices[entry], 0x01000193);
  return hash >> 2;
}

/** Merges the customers that have equal sets of sites, in time linear in the pairs. */
export function groupBySites(pairs: Pick<Pairs, "starts" | "indices">): Grouping {
  const groupOf = new Int32Array(pairs.starts.length - 1).fill(-1);
  const [starts, indices] = [[0], new Int32Array(pairs.indices.length)];
  const byHash = new Map<number, number>();
  function holds(group: number, from: number, to: number): boolean {
    if (starts[group + 1] - starts[group] !== to - from) return false;
    for (let entry = from, own = starts[group]; entry < to; entry++, own++) {
      if (indices[own] !== pairs.indices[entry]) return false;
    }
    return true;
  }
  for (let customer = 0; customer < groupOf.length; customer++) {
    const [from, to] = [pairs.starts[customer], pairs.starts[customer + 1]];
    if (from === to) continue;
    let hash = hashOf(pairs.indices, from, to);
    let group = byHash.get(hash);
    while (group !== undefined && !holds(group, from, to)) group = byHash.get(++hash);
    if (group === undefined) {
      group = starts.length - 1;
      byHash.set(hash, group);
      indices.set(pairs.indices.subarray(from, to), starts[group]);
      starts.push(starts[group] + to - from);
    }
    groupOf[customer] = group;
  }
  const size = starts[starts.length - 1];
  return {
    groups: {
      starts: Int32Array.from(starts),
      indices: indices.slice(0, size),
      values: new Float64Array(size).fill(1),
    },
    groupOf,
  };
}
