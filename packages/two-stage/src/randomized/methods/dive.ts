import {
  type Box,
  branchAndBound,
  type Explored,
  type Program,
  type Run,
  type Solver,
  TOLERANCES,
} from "@io/core-lp/kit";
import { type Reply, wholePoint } from "./found-plans";

// A quick look for cheap plans: a few dives through the warm relaxation. The engine's own search spends most of its
// time on the proof, which only the last rounds of a game need.

/** How many dives are made once one has found a plan, and until then. */
const DIVES = { successful: 2, empty: 8 };
/** A dive is given up after so many roundings. */
const DEEPEST = 100;

/** Of the integer columns that are not whole, the one nearest to the next whole number above it, or -1. */
function nearestToRise({ integer }: Program, point: Float64Array): number {
  let [column, largest] = [-1, 0];
  point.forEach((value, at) => {
    if (!integer[at] || Math.abs(value - Math.round(value)) <= TOLERANCES.noise) return;
    if (value - Math.floor(value) > largest) [column, largest] = [at, value - Math.floor(value)];
  });
  return column;
}

/**
 * Plans below the cutoff, whose columns are the program's first `size`. The solver holds the program's relaxation. The
 * bound is true, and exact if the dives cover everything.
 */
export async function dive(
  solver: Solver,
  program: Program,
  { size, cutoff }: { size: number; cutoff: number },
  run: Run,
): Promise<Reply> {
  const found: { plan: Float64Array; cost: number }[] = [];
  let [dives, endBound] = [0, Infinity];

  async function explore({ lower, upper }: Box): Promise<Explored<Box>> {
    dives++;
    const children: Box[] = [];
    let top: number | undefined;
    while (true) {
      solver.setBounds(lower, upper);
      const { point, bound, objective } = await solver.solve({ cutoff });
      top ??= bound;
      const column = point ? nearestToRise(program, point) : -1;
      if (!point || column < 0 || children.length === DEEPEST) {
        const whole = point && wholePoint(program, point);
        if (whole) found.push({ plan: whole.slice(0, size), cost: objective });
        endBound = Math.min(endBound, bound);
        return { bound: top, children };
      }
      // Rounding up opens a site or buys a unit, after which the recourse usually still fits.
      children.push({ lower, upper: upper.with(column, Math.floor(point[column])) });
      lower = lower.with(column, Math.ceil(point[column]));
    }
  }
  const isClosedBy = (bound: number): boolean =>
    bound >= cutoff || dives >= (found.length > 0 ? DIVES.successful : DIVES.empty);
  const bound = await branchAndBound<Box>(run, { root: program, explore, isClosedBy });
  solver.setBounds(program.lower, program.upper);
  found.sort((left, right) => left.cost - right.cost);
  return { plans: found.map(({ plan }) => plan), bound: Math.min(bound, endBound) };
}
