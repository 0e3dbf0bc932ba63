import { effortOf, type Grid, meetsRestrictions } from "../grid";
import { type CounterfactualMethod, type Inquiry, solveBy } from "./inquiry";

// Remark 1: the grid's points in the order of their distance, each tested by Proposition 1. Whether a point explains
// is not monotone, even in one right-hand side, so none can be skipped.

const MOST_POINTS = 1_000_000;

export const pointCount = ({ lower, upper }: Grid): number =>
  upper.reduce((product, most, parameter) => product * (most - lower[parameter] + 1), 1);

/** The point with this number, whose digits are the parameters' steps. */
function stepsAt({ lower, upper }: Grid, position: number): Float64Array {
  let rest = position;
  return lower.map((fewest, parameter) => {
    const values = upper[parameter] - fewest + 1;
    const taken = fewest + (rest % values);
    rest = Math.floor(rest / values);
    return taken;
  });
}

const POLL_EVERY_POINTS = 4096;

async function search(inquiry: Inquiry): Promise<void> {
  const { problem, run } = inquiry;
  const { grid } = problem;
  const efforts = new Float64Array(pointCount(grid));
  const allowed: number[] = [];
  for (let position = 0; position < efforts.length; position++) {
    if (position % POLL_EVERY_POINTS === 0 && (await run.pause().then(() => run.mustStop()))) return;
    const steps = stepsAt(grid, position);
    efforts[position] = effortOf(grid, steps);
    if (meetsRestrictions(grid, steps)) allowed.push(position);
  }
  for (const position of allowed.sort((first, second) => efforts[first] - efforts[second])) {
    inquiry.prove(efforts[position]);
    run.iterations++;
    const { cuts, complete, explains } = await inquiry.test(stepsAt(grid, position));
    inquiry.addRivals(cuts);
    if (explains) break;
    if (cuts.length === 0 && !complete) return;
  }
  inquiry.prove(Infinity);
}

export const enumerate: CounterfactualMethod = {
  summary: "Tests every allowed change, the nearest first.",
  refuses: ({ grid }) =>
    pointCount(grid) > MOST_POINTS
      ? "takes at most 1,000,000 grid points; use cutting-plane, or smaller ranges in `mutable`"
      : undefined,
  solve: solveBy(search),
};
