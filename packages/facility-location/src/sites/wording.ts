import type { Result } from "@io/core-lp";
import { formatNumber, TOLERANCES } from "@io/core-lp/kit";

/** A share that is short of the whole never reads as 100%. */
export function percent(share: number): string {
  const digits = [3, 6, 9].find((each) => formatNumber(100 * share, each) !== "100");
  return `${formatNumber(100 * share, digits)}%`;
}

/** How a headline ends: what is proven of an answer. */
export function proofOf({ status, gap }: Result, best: "least" | "most"): string {
  if (gap === 0 || (status === "optimal" && (gap ?? 0) <= TOLERANCES.gap)) return `the ${best} possible`;
  return status === "optimal" ? `within ${percent(gap ?? 0)} of the ${best}` : `not proven to be the ${best}`;
}
