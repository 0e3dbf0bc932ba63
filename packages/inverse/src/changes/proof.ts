import type { Result } from "@io/core-lp";
import { formatNumber, TOLERANCES } from "@io/core-lp/kit";

/** How a headline ends: what is proven of a distance or a loss. An answer may be `optimal` within a gap that the user allowed. */
export function proofOfLeast({ status, gap }: Pick<Result, "status" | "gap">): string {
  if (status !== "optimal") return "not proven to be the least";
  return gap && gap > TOLERANCES.gap ? `within ${formatNumber(100 * gap, 3)}% of the least` : "the least possible";
}
