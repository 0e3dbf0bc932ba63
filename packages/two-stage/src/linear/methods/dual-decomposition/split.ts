import { type Box, TOLERANCES } from "@io/core-lp/kit";
import type { Branch } from "../../lagrangian";
import type { Proposal } from "./master";

type Mix = Proposal["mix"];

/**
 * The two sides of the variable on which weighted plans disagree most, integers first. It is split at their mean, so
 * that each side loses some of them. `worth` makes the variables' units comparable.
 */
export function splitOn(mix: Mix, box: Box, integer: Uint8Array, worth: Float64Array): Branch[] | undefined {
  const points = mix.filter(({ cut }) => !cut.isRay);
  const total = points.reduce((sum, { weight }) => sum + weight, 0);
  const average = (parts: Mix, of: (plan: Float64Array) => number): number =>
    parts.reduce((sum, { cut, weight }) => sum + weight * of(cut.plan), 0) / total;
  let best: { rank: number; spread: number; branches: Branch[] } | undefined;
  for (const [column, rank] of integer.entries()) {
    const mean = average(mix, (plan) => plan[column]);
    const deviation = average(points, (plan) => Math.abs(plan[column] - mean));
    const noise = TOLERANCES.noise * (rank ? 1 : Math.abs(mean));
    const below = rank ? Math.min(Math.floor(mean + noise), Math.ceil(box.upper[column]) - 1) : mean;
    const above = below + rank;
    const narrows = above > box.lower[column] && below < box.upper[column];
    const spread = deviation * worth[column];
    if (!(deviation > noise) || !narrows || (best && (rank - best.rank || spread - best.spread) <= 0)) continue;
    const branches: Branch[] = [
      { column, side: "upper", value: below },
      { column, side: "lower", value: above },
    ];
    // The last side is searched first, and should not be one that goes on for ever.
    best = { rank, spread, branches: box.upper[column] === Infinity ? branches.reverse() : branches };
  }
  return best?.branches;
}
