import { type Row, rowFromTerms, type Term, TOLERANCES } from "@io/core-lp/kit";
import { NO_COLUMN } from "../../formulations/allowance";
import type { RightHandBlock } from "../../formulations/right-hand-block";
import { type RightHandColumns, valueIn } from "../../formulations/right-hand-rows";

// The two families of Ho-Nguyen, Kılınç-Karzan, Küçükyavuz and Lee, in the symbols of `right-hand-rows.ts`. Both run
// along a chain of samples from one row's tail, where `step` is a sample's excess less that of the next in the chain,
// or less 0 at its end.
//
//   mixing (16):   u + t        >= Σ step[i] · (1 - z[i])
//   path (21):     u + Σ r[i]   >= Σ step[i] · (1 - z[i])

/** Finds the inequality of a family that a point breaks most in one row, if it breaks any. */
export type Separator = (block: RightHandBlock, columns: RightHandColumns, row: number, point: Float64Array) => Row[];

function chainCut(
  excess: Float64Array,
  chain: readonly number[],
  failing: Int32Array,
  left: readonly Term[],
  point: Float64Array,
): Row[] {
  if (chain.length === 0) return [];
  const steps = chain.map((sample, rank): Term => [failing[sample], excess[sample] - (excess[chain[rank + 1]] ?? 0)]);
  const terms = [...left, ...steps].filter(([column]) => column !== NO_COLUMN);
  const reached = terms.reduce((sum, [column, value]) => sum + value * point[column], 0);
  const needed = excess[chain[0]];
  return reached < needed - TOLERANCES.feasibility * Math.max(1, needed) ? [rowFromTerms(terms, needed, Infinity)] : [];
}

/** The best chain takes each sample whose z is below that of all larger ones. */
export const mixingCut: Separator = (block, { reserves, threshold, failing }, row, point) => {
  const { excess, tail } = block.rows[row];
  const chain: number[] = [];
  let least = 1;
  for (const sample of tail) {
    const value = valueIn(point, failing[sample]);
    if (value >= least) continue;
    chain.push(sample);
    least = value;
  }
  return chainCut(
    excess,
    chain,
    failing,
    [
      [reserves[row], 1],
      [threshold, 1],
    ],
    point,
  );
};

/** The best chain is a longest path through the tail, where an arc gains `step · (1 - z) - r`. */
export const pathCut: Separator = (block, { reserves, shortfalls, failing }, row, point) => {
  const { excess, tail } = block.rows[row];
  const heights = Float64Array.from([...tail.map((sample) => excess[sample]), 0]);
  const gains = new Float64Array(heights.length);
  const next = new Int32Array(tail.length);
  let first = tail.length;
  for (let from = tail.length - 1; from >= 0; from--) {
    const kept = 1 - valueIn(point, failing[tail[from]]);
    let best = -Infinity;
    for (let to = tail.length; to > from; to--) {
      const gain = (heights[from] - heights[to]) * kept + gains[to];
      if (gain <= best) continue;
      best = gain;
      next[from] = to;
    }
    gains[from] = best - valueIn(point, shortfalls[tail[from]]);
    if (gains[from] > gains[first]) first = from;
  }
  const chain: number[] = [];
  for (let rank = first; rank < tail.length; rank = next[rank]) chain.push(tail[rank]);
  return chainCut(
    excess,
    chain,
    failing,
    [[reserves[row], 1], ...chain.map((sample): Term => [shortfalls[sample], 1])],
    point,
  );
};
