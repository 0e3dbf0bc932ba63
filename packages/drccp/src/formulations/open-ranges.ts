import { type IoError, largestMagnitude, unsupported } from "@io/core-lp/kit";
import type { SlackRanges } from "./left-hand";
import type { SampleSlacks } from "./slacks";

// Where no big-M follows from the model. Too small a one loses plans, but admits no unsafe one. So a guess may find a
// first plan, whose cost then bounds the true ranges. Nothing is ever proven with a guess.

/** A guess over the largest constant of a slack. */
const GUESS_FACTOR = 1e4;

/** The gap to which a program with guesses is solved. */
export const GUESS_GAP = 0.5;

/** The ranges, with a guess for each infinite one. */
export function orGuessed({ depths, heights }: SlackRanges, slacks: SampleSlacks): SlackRanges {
  const guess = GUESS_FACTOR * Math.max(1, largestMagnitude(slacks.flat().map(({ constant }) => constant)));
  const finite = (size: number): number => (Number.isFinite(size) ? size : guess);
  return { depths: depths.map((own) => own.map(finite)), heights: heights.map(finite) };
}

/** The refusal of the block under `key`, whose ranges have stayed infinite. `otherwise` is the kind's own cure. */
export function noBigM(key: string, hasPlan: boolean, otherwise?: string): IoError {
  const cure = `give its variables a lower and an upper bound${otherwise ? `, ${otherwise}` : ""}`;
  const hint = hasPlan ? "" : ". No safe plan was found either, so the radius may be too large or the risk too small";
  return unsupported(
    `no bound on this block's slack follows from the model, and an exact method needs one; ${cure}${hint}`,
    { key },
  );
}
