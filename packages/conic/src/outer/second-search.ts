import {
  type Box,
  branchAndBound,
  fixIntegers,
  rowOf,
  type Solution,
  type SolveRequest,
  withoutPoint,
} from "@io/core-lp/kit";
import type { ConicProgram } from "../model/program";
import { ACCURACY } from "../tolerances";
import type { Parts } from "./search";

// Where an unbounded column has a very large coefficient, as the multiplier of a far bound has, the engine's search can
// cut off the master's optimum. No check of its answer would show that. So a branch and bound that uses the
// interior-point method alone has a say.

/** The size of such a coefficient, both by itself and beside the smallest in its row. */
const STRAINING = 2 ** 15;
/** The second search gives up after this many boxes, unless it has refuted the first. */
const MOST_BOXES = 100;

export function strainsEngine(program: ConicProgram): boolean {
  const { lower, upper, integer, rowLower } = program;
  return rowLower.some((_, row) => {
    const { indices, values } = rowOf(program, row);
    let [largest, smallest] = [0, Infinity];
    for (let entry = 0; entry < values.length; entry++) {
      const [column, size] = [indices[entry], Math.abs(values[entry])];
      if (!integer[column] && upper[column] - lower[column] === Infinity) largest = Math.max(largest, size);
      if (size > 0) smallest = Math.min(smallest, size);
    }
    return largest >= STRAINING * Math.max(1, smallest);
  });
}

/** Splits a box at the open integer that is least whole in the point, or without a point at the first. */
function split({ lower, upper }: Box, integer: Uint8Array, point: Float64Array | null): Box[] {
  const open = [...integer.keys()].filter((column) => integer[column] && lower[column] < upper[column]);
  if (open.length === 0) return [];
  const leak = (column: number): number => (point ? Math.abs(point[column] - Math.round(point[column])) : 0);
  const column = open.reduce((best, each) => (leak(each) > leak(best) ? each : best));
  const last = Math.min(Math.max(Math.floor(point?.[column] ?? 0), lower[column]), upper[column] - 1);
  return [
    { lower, upper: upper.with(column, last) },
    { lower: lower.with(column, last + 1), upper },
  ];
}

/** The first search's solution, unless a point turns up below its bound. */
export async function searchAgain(
  { program, continuous, run }: Omit<Parts, "master">,
  request: SolveRequest,
  end: number,
  first: Solution,
): Promise<Solution> {
  const below = (cost: number, gap: number): number => (cost === Infinity ? cost : cost - gap * Math.abs(cost));
  const gap = Math.max(request.gap ?? 0, ACCURACY.integerGap);
  let best: Solution | undefined;
  const wanted = (): number => (best ? below(best.objective, gap) : below(first.bound, ACCURACY.integerGap));
  const solveIn = (lower: Float64Array, upper: Float64Array): Promise<Solution> => {
    continuous.setBounds(lower, upper);
    return continuous.solve({ seconds: (end - performance.now()) / 1000 });
  };

  let boxes = 0;
  const bound = await branchAndBound<Box>(run, {
    root: program,
    async explore(box) {
      boxes++;
      const { point, bound } = await solveIn(box.lower, box.upper);
      if (bound >= wanted()) return { bound, children: [] };
      const rounded = point?.map((value, column) => (program.integer[column] ? Math.round(value) + 0 : value));
      const whole = rounded && (await solveIn(...fixIntegers(program, rounded)));
      if (whole?.point && whole.objective < (best?.objective ?? wanted())) {
        best = whole;
        request.onPoint?.(whole.point, whole.objective);
      }
      return { bound, children: split(box, program.integer, point) };
    },
    isClosedBy: (least) => least >= wanted() || performance.now() >= end || (!best && boxes >= MOST_BOXES),
  });
  if (!best) return first;
  const shortfall = run.mustStop() || performance.now() >= end ? "stopped" : "imprecise";
  const status = bound >= wanted() ? "optimal" : shortfall;
  return { ...withoutPoint(status, Math.min(bound, best.objective)), point: best.point, objective: best.objective };
}
