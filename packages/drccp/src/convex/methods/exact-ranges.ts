import { type Affine, ProgramBuilder, type Region, type Run, type Term } from "@io/core-lp/kit";
import {
  addAtLeast,
  areBounded,
  cutoffRow,
  Extremes,
  findSlackRanges,
  type LeftHandBlock,
  type SlackRanges,
} from "../../formulations";
import { boundColumns } from "../../formulations/column-bounds";
import { addFloors } from "../../formulations/right-hand";
import type { ConvexBlock, ConvexProblem } from "../problem";
import { addRecourse, startWithModel } from "./certain";
import type { ExactBlock } from "./exact-blocks";

// The big-Ms come from LPs over the model, cut off at the cost of a safe plan. Some sample holds under every safe plan,
// so each row holds with the most favorable coefficient of any sample. That also limits the recourse, since a sample
// that fails may as well borrow the recourse of one that holds.

/** An expression that is nowhere in the region below any of the slacks, if its bounds allow one. */
function envelopeOf(slacks: readonly Affine[], { lower, upper }: Region): Affine | undefined {
  const coefficients = slacks.map(({ terms }) => new Map(terms));
  const constants = slacks.map(({ constant }) => constant);
  const terms: Term[] = [];
  for (const column of new Set(coefficients.flatMap((own) => [...own.keys()]))) {
    const values = coefficients.map((own) => own.get(column) ?? 0);
    const [anchor, pick] = Number.isFinite(lower[column]) ? [lower[column], Math.max] : [upper[column], Math.min];
    const best = values.reduce((left, right) => pick(left, right));
    terms.push([column, best]);
    if (values.every((value) => value === best)) continue;
    if (!Number.isFinite(anchor)) return undefined;
    for (const [sample, value] of values.entries()) constants[sample] += (value - best) * anchor;
  }
  return { constant: constants.reduce((most, constant) => Math.max(most, constant)), terms };
}

/** The plans with one copy of a block's recourse, and the block's slacks in those columns. */
function withRecourse(plans: Region, block: ConvexBlock, rows: LeftHandBlock): [Region, LeftHandBlock] {
  const builder = ProgramBuilder.from(plans);
  const place = addRecourse(builder, block);
  const slacks = rows.slacks.map((own) => own.map(place));
  const region = builder.build();
  for (const row of slacks[0].keys()) {
    const envelope = envelopeOf(
      slacks.map((own) => own[row]),
      region,
    );
    if (envelope) addAtLeast(builder, envelope);
  }
  return [builder.build(), { ...rows, slacks }];
}

async function rangesOver(
  plans: Region,
  blocks: readonly ExactBlock[],
  run: Run,
): Promise<(SlackRanges | undefined)[]> {
  const ranges: (SlackRanges | undefined)[] = blocks.map(() => undefined);
  for (const [index, exact] of blocks.entries()) {
    if (exact.form !== "left-hand") continue;
    const [region, rows] = withRecourse(plans, exact.block, exact.rows);
    const extremes = await Extremes.open(region, run);
    ranges[index] = await findSlackRanges(rows, extremes.least);
    extremes.close();
  }
  return ranges;
}

export const isOpen = (ranges: SlackRanges | undefined): boolean => ranges !== undefined && !areBounded(ranges);

/** By block, the ranges of a left-hand one over the safe plans that cost at most `cutoff`. They may be infinite. */
export async function findRanges(
  problem: ConvexProblem,
  blocks: readonly ExactBlock[],
  cutoff: number,
  run: Run,
): Promise<(SlackRanges | undefined)[]> {
  const builder = startWithModel(problem);
  for (const exact of blocks) if (exact.form === "right-hand") addFloors(builder, exact.rows);
  if (cutoff < Infinity) builder.add(cutoffRow(problem.model, cutoff));
  let plans: Region = builder.build();
  const ranges = await rangesOver(plans, blocks, run);
  if (!ranges.some(isOpen)) return ranges;
  for (const exact of blocks) {
    if (exact.form !== "left-hand") continue;
    const { lower, upper } = await boundColumns(...withRecourse(plans, exact.block, exact.rows), run);
    // A bound on the recourse rests on some one sample, and another bound on another, so those are left out.
    plans = { ...plans, lower: lower.slice(0, plans.lower.length), upper: upper.slice(0, plans.lower.length) };
  }
  return rangesOver(plans, blocks, run);
}
