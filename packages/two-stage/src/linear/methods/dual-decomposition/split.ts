import { TOLERANCES } from "@io/core-lp/kit";
import type { Box, Branch } from "../../lagrangian";
import type { Proposal } from "./master";

/**
 * The two sides of the variable on which weighted plans disagree most, integers first. It is split at their mean, so
 * that each side loses some of them. `worth` makes the variables' units comparable.
 */
export function splitOn(
  mix: Proposal["mix"],
  box: Box,
  integer: Uint8Array,
  worth: Float64Array,
): Branch[] | undefined {
  const total = mix.reduce((sum, { cut, weight }) => sum + (cut.isRay ? 0 : weight), 0);
  let best: { rank: number; spread: number; branches: Branch[] } | undefined;
  for (const [column, rank] of integer.entries()) {
    const mean = mix.reduce((sum, { cut, weight }) => sum + weight * cut.plan[column], 0) / total;
    const deviation =
      mix.reduce((sum, { cut, weight }) => sum + (cut.isRay ? 0 : weight * Math.abs(cut.plan[column] - mean)), 0) /
      total;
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
    best = { rank, spread, branches };
  }
  return best?.branches;
}
