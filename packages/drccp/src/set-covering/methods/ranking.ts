import type { Cover } from "./cover";

/** A cover's sites in the order of their costs. One that costs nothing is always chosen, and has no rank. */
export interface Ranking {
  /** By rank, the cheapest first. */
  readonly sites: readonly number[];
  readonly rowsOfRank: readonly Int32Array[];
  /** What the sites without a rank cost together, which is never positive. */
  readonly baseCost: number;
  /** Each row's margin with those sites alone, before it is cut off at 0. */
  readonly baseMargins: Int32Array;
  /** For each row, from its start up to its end: the ranks of its sites, ascending, and their running total of cost. */
  readonly ranks: Int32Array;
  readonly totals: Float64Array;
  readonly ends: Int32Array;
}

export function rankSites(cover: Cover): Ranking {
  const { costs, shifts, rows, rowsOfSite } = cover;
  const baseMargins = shifts.map((shift) => -shift);
  const [ranks, totals] = [new Int32Array(rows.indices.length), new Float64Array(rows.indices.length)];
  const ends = rows.starts.slice(0, -1);
  const sites: number[] = [];
  for (const site of [...costs.keys()].sort((a, b) => costs[a] - costs[b])) {
    const own = rowsOfSite[site];
    if (costs[site] <= 0) {
      for (const row of own) baseMargins[row]++;
      continue;
    }
    for (let index = 0; index < own.length; index++) {
      const entry = ends[own[index]]++;
      ranks[entry] = sites.length;
      totals[entry] = costs[site] + (entry > rows.starts[own[index]] ? totals[entry - 1] : 0);
    }
    sites.push(site);
  }
  const baseCost = costs.reduce((sum, cost) => sum + Math.min(0, cost), 0);
  return { sites, rowsOfRank: sites.map((site) => rowsOfSite[site]), baseCost, baseMargins, ranks, totals, ends };
}

/**
 * A bound on the plans of a depth. All samples but a weight ε must reach that margin, and each of their rows then
 * costs at least its cheapest sites. From the depth 2, a packing's exemptions may be cheaper than that.
 */
export function countingBound(cover: Cover, { baseCost, baseMargins, totals, ends }: Ranking, depth: number): number {
  const { weights, customerCount, rows } = cover;
  if (depth > 1 && cover.exemptions.length > 0) return baseCost;
  const needs = weights.map((_, sample) => {
    let need = 0;
    for (let row = sample * customerCount; row < (sample + 1) * customerCount; row++) {
      const last = rows.starts[row] + depth - baseMargins[row] - 1;
      if (last >= rows.starts[row]) need = Math.max(need, last < ends[row] ? totals[last] : Infinity);
    }
    return need;
  });
  let left = cover.risk;
  for (const sample of [...weights.keys()].sort((a, b) => needs[b] - needs[a] || 0)) {
    left -= weights[sample];
    if (left < 0) return baseCost + needs[sample];
  }
  return baseCost;
}
