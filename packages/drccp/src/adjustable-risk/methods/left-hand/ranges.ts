import { allowanceOf, lowerQuantile } from "../../../formulations/allowance";
import type { Least } from "../../../formulations/extremes";
import { findDepths } from "../../../formulations/sample-average";
import { scaled } from "../../../formulations/slacks";
import type { Exposure } from "./exposure";

/** The big-Ms of a left-hand row. They may be infinite. */
export interface Ranges {
  /** By sample, how far below 0 the slack can fall. */
  readonly depths: readonly number[];
  /** By sample, how far above 0 it can rise. At radius 0 that does not matter. */
  readonly heights: Float64Array;
  /** The most that r in (24) need be. The best r is the slack below which the samples weigh as much as the risk. */
  readonly threshold: number;
}

export async function findRanges({ slacks, weights, radius, most }: Exposure, least: Least): Promise<Ranges> {
  const depthsAt = async (factor: number): Promise<number[]> =>
    (
      await findDepths(
        slacks.map((slack) => [scaled(slack, factor)]),
        least,
      )
    ).flat();
  const heights = Float64Array.from(radius > 0 ? await depthsAt(-1) : weights.map(() => 0));
  return { depths: await depthsAt(1), heights, threshold: lowerQuantile(heights, allowanceOf(weights, most, true)) };
}

export const areBounded = ({ depths, threshold }: Ranges): boolean => [...depths, threshold].every(Number.isFinite);
