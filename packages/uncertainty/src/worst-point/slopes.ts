import {
  type Box,
  GrowingSolver,
  largestMagnitude,
  OBJECTIVE,
  type ParametricProgram,
  ProgramBuilder,
  type Run,
  type Term,
  TOLERANCES,
} from "@io/core-lp/kit";
import { addConditions } from "./bilinear";
import { type Block, blocksOf } from "./blocks";
import { dualRanges } from "./dual-ranges";

// Ranges for the slopes of an LP's optimum: at every point of a box, some optimal dual has its slopes within them. An
// end that cannot be proven is infinite. The lone terms of the objective are left out.

const zeros = (size: number): Box => ({ lower: new Float64Array(size), upper: new Float64Array(size) });

function fromDuals({ uncertain }: ParametricProgram, size: number, duals: Box): Box {
  const slopes = zeros(size);
  for (const { row, parameter, value } of uncertain) {
    if (row === OBJECTIVE) continue;
    slopes.lower[parameter] -= value * (value > 0 ? duals.upper : duals.lower)[row];
    slopes.upper[parameter] -= value * (value > 0 ? duals.lower : duals.upper)[row];
  }
  return slopes;
}

/** Ranges that take no solve. */
export const plainSlopes = (program: ParametricProgram, box: Box): Box =>
  fromDuals(program, box.lower.length, dualRanges(program, box));

const MOST_ROUNDS = 6;
/** Another round follows if this one took this share off the ranges. */
const WORTHWHILE_SHARE = 0.1;
/** An end that lies this many times beyond the costs is of no use, and is left open. */
const FARTHEST = 2 ** 16;

/** Pushes each slope both ways over the relaxed optimality conditions, which every narrower range makes tighter. */
async function tighten({ program, box }: Block, run: Run): Promise<Box> {
  const duals = dualRanges(program, box);
  const ranges = fromDuals(program, box.lower.length, duals);
  const center = box.lower.map((lower, at) => (lower + box.upper[at]) / 2);
  const builder = new ProgramBuilder();
  for (const [at, middle] of center.entries())
    builder.addColumn({ lower: box.lower[at] - middle, upper: box.upper[at] - middle });
  const { dual, slopes, holdProduct } = addConditions(builder, program, center, box, ranges);
  dual.ofRows.forEach((multipliers, row) => {
    const terms = multipliers.map(({ column }): Term => [column, 1]);
    builder.addRow(terms, duals.lower[row], duals.upper[row]);
  });
  const model = await GrowingSolver.open(run, builder.build(), { repeated: true, withoutPresolve: true });
  const { costs, lower, upper } = model.program;
  const far =
    FARTHEST * largestMagnitude(program.costs) * largestMagnitude(program.uncertain.map(({ value }) => value));

  /** The far end of a slope, downward (-1) or upward (1). */
  async function push(at: number, way: number): Promise<number> {
    const { solver } = model;
    const column = slopes[at];
    const known = (way > 0 ? ranges.upper : ranges.lower)[at];
    const limit = way * Math.min(way * known, far);
    solver.setCosts(costs.with(column, -way));
    solver.setBounds(way < 0 ? lower.with(column, limit) : lower, way > 0 ? upper.with(column, limit) : upper);
    const { status, bound } = await solver.solve();
    const isShort = status === "optimal" && way * limit + bound > TOLERANCES.feasibility * Math.abs(limit);
    return isShort ? -way * bound : known;
  }

  try {
    for (let round = 0, share = 1; round < MOST_ROUNDS && share >= WORTHWHILE_SHARE && !run.mustStop(); round++) {
      share = 0;
      for (const at of slopes.keys()) {
        const [least, most] = [ranges.lower[at], ranges.upper[at]];
        if (most - least <= TOLERANCES.noise * Math.min(Math.abs(least), Math.abs(most))) continue;
        ranges.upper[at] = Math.max(least, await push(at, 1));
        ranges.lower[at] = Math.min(ranges.upper[at], await push(at, -1));
        const [raised, lowered] = [ranges.lower[at] > least, ranges.upper[at] < most];
        holdProduct(model, at, raised ? ranges.lower[at] : -Infinity, lowered ? ranges.upper[at] : Infinity);
        const kept = (ranges.upper[at] - ranges.lower[at]) / (most - least);
        if (raised || lowered) share += (1 - (kept || 0)) / slopes.length;
      }
    }
  } finally {
    model.close();
  }
  return ranges;
}

/** Ranges by LPs, for each block on its own. */
export async function tightSlopes(program: ParametricProgram, box: Box, run: Run): Promise<Box> {
  const slopes = zeros(box.lower.length);
  for (const block of blocksOf(program, box, false)) {
    if (block.parameters.length === 0) continue;
    const { lower, upper } = await tighten(block, run);
    block.parameters.forEach((parameter, at) => {
      slopes.lower[parameter] += lower[at];
      slopes.upper[parameter] += upper[at];
    });
  }
  return slopes;
}
