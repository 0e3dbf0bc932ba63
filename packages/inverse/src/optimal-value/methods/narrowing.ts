import { affineAt, columnOf, impliedBox, solveOrGiveUp, TOLERANCES } from "@io/core-lp/kit";
import { movableColumns } from "../cost-set";
import { bothEnds, copyOf, leastValues, moveEnd, WARM } from "../extremes";
import type { Pursuit } from "./pursuit";
import { type Ranges, type Relaxation, relax } from "./relaxation";
import { descend, stepFrom } from "./steps";

// Only answers at least as good as the best one matter. Over the relaxation with that ceiling, LPs narrow the ranges of
// the costs and variables whose products it underestimates. That tightens the relaxation, so it is done in rounds.

/** Rounds go on while one of the last few has closed this share of the gap. */
const ROUNDS = { share: 0.1, patience: 2 };

function limitsOf(pursuit: Pursuit): Pick<Ranges, "ceiling" | "bestPlan"> {
  const { best, distance } = pursuit.standing ?? {};
  if (!best || distance === undefined) return { ceiling: Infinity, bestPlan: new Float64Array() };
  const ceiling = pursuit.problem.target + distance + TOLERANCES.agreement * pursuit.sizeOf(best);
  return { ceiling, bestPlan: best.plan };
}

function underestimated(pursuit: Pursuit, { costs, plan, products }: Relaxation, point: Float64Array): number[] {
  const { allowed } = pursuit.problem;
  return movableColumns(allowed).filter((variable) => {
    if (allowed.ball?.norm === "l2") return true;
    const product = affineAt(costs[variable], point) * point[plan[variable]];
    return product - affineAt(products[variable], point) > TOLERANCES.noise * Math.max(1, Math.abs(product));
  });
}

/** Gives the relaxation's bound, and narrower ranges. */
async function narrowOnce(
  pursuit: Pursuit,
  ranges: Ranges,
): Promise<{ readonly bound: number; readonly ranges: Ranges }> {
  const { problem, run } = pursuit;
  const relaxation = relax(problem, ranges);
  const solver = await run.open(relaxation.program, { ...WARM, withoutPresolve: true });
  const { status, point, bound } = (await solveOrGiveUp(solver)) ?? {};
  const [costs, plan] = [copyOf(ranges.costs), copyOf(ranges.plan)];
  if (status === "optimal" && point && bound !== undefined) {
    pursuit.raiseBound({ distance: bound - problem.target, proof: "search" });
    const guess = Float64Array.from(relaxation.plan, (column) => point[column]);
    if (!pursuit.isDone) await descend(pursuit, (await stepFrom(pursuit, guess, Infinity)).valued);
    const ends = (pursuit.isDone ? [] : underestimated(pursuit, relaxation, point)).flatMap((variable) => [
      ...bothEnds(plan, variable, columnOf(relaxation.plan[variable])).map((end) => ({ ...end, box: plan })),
      ...bothEnds(costs, variable, relaxation.costs[variable]).map((end) => ({ ...end, box: costs })),
    ]);
    for await (const end of leastValues(solver, ends, run)) moveEnd(end.box, end);
  }
  solver.close();
  return {
    bound: point ? (bound ?? problem.target) : problem.target,
    ranges: { costs, plan, ...limitsOf(pursuit) },
  };
}

export async function narrowRanges(pursuit: Pursuit): Promise<Ranges> {
  const { model, allowed } = pursuit.problem;
  let ranges: Ranges = { costs: copyOf(allowed), plan: copyOf(impliedBox(model)), ...limitsOf(pursuit) };
  for (let idle = 0, gap = Infinity; idle < ROUNDS.patience && !pursuit.isDone; ) {
    const round = await narrowOnce(pursuit, ranges);
    const left = pursuit.cutoff - round.bound;
    idle = left > 0 && left < (1 - ROUNDS.share) * gap ? 0 : idle + 1;
    [ranges, gap] = [round.ranges, left];
  }
  return ranges;
}
