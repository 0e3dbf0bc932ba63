import { TOLERANCES } from "@io/core-lp/kit";
import type { SlackRanges } from "../../../formulations/left-hand";
import type { RightHandBlock } from "../../../formulations/right-hand-block";
import { type Limits, leavesFailures, limitsWithin } from "../../../formulations/right-hand-limits";
import type { Search } from "../../search/search";
import type { Knowledge, Tightened } from "./formulate";
import { narrowRanges } from "./narrow-ranges";
import type { Relaxation } from "./relaxation";

// LPs over the relaxation, cut off at the best plan's cost, bound what a better plan could look like: the t of a
// right-hand block, and the slacks of a left-hand one.

/** What is given back of a new limit on t, for the engine's tolerance on rows. */
const SAFETY = TOLERANCES.feasibility;
/** A range of t whose ends are within this factor is as good as a point. */
const NARROW_RATIO = 1.05;
/** Another round is worth its LPs if this one left no more than this share of a range. */
const WORTHWHILE = 0.8;

export const isWide = ({ threshold: [least, most] }: Limits): boolean => most > NARROW_RATIO * least;

async function narrowLimits(
  block: RightHandBlock,
  limits: Limits,
  threshold: number,
  relaxation: Relaxation,
): Promise<Limits> {
  if (!isWide(limits) || !leavesFailures(block, limits)) return limits;
  const leastOf = async (sign: number): Promise<number> =>
    (await relaxation.least({ constant: 0, terms: [[threshold, sign]] })) - SAFETY;
  const [low, high] = limits.threshold;
  const most = Math.max(low, Math.min(high, -(await leastOf(-1))));
  const least = Math.min(most, Math.max(low, await leastOf(1)));
  return limitsWithin(block, [least, most], limits);
}

export async function narrow(
  search: Search,
  known: Knowledge,
  formulation: Tightened,
  relaxation: Relaxation,
): Promise<Knowledge> {
  const { rightHand, leftHand } = search.shape;
  relaxation.cutOff();
  const [limits, ranges] = [[...known.limits], [...known.ranges]];
  for (const [index, block] of rightHand.entries()) {
    const columns = formulation.rightHand[index]?.columns;
    if (columns) limits[index] = await narrowLimits(block, limits[index], columns.threshold, relaxation);
  }
  for (const [index, block] of leftHand.entries()) {
    ranges[index] = await narrowRanges(search, block, ranges[index]);
  }
  return { limits, ranges };
}

const widthOf = ({ threshold: [least, most] }: Limits): number => (least > 0 ? Math.log(most / least) : 0);
const depthOf = ({ depths }: SlackRanges): number => depths.flat().reduce((sum, depth) => sum + depth, 0);

export function isMuchNarrower(next: Knowledge, known: Knowledge): boolean {
  return (
    next.limits.some((limits, index) => widthOf(limits) < WORTHWHILE * widthOf(known.limits[index])) ||
    next.ranges.some((ranges, index) => depthOf(ranges) < WORTHWHILE * depthOf(known.ranges[index]))
  );
}
