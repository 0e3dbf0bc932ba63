import {
  type Advice,
  type Affine,
  affineAt,
  anyOpenPair,
  branchAndCut,
  combine,
  dot,
  mostBroken,
  normOf,
  type Row,
  rowFromTerms,
  sidesOf,
  TOLERANCES,
  type Visit,
} from "@io/core-lp/kit";
import { priceOf } from "../cost-set";
import { sizeOfValue } from "../problem";
import { narrowRanges } from "./narrowing";
import type { Pursuit } from "./pursuit";
import { type Relaxation, relax } from "./relaxation";
import { descend, stepFrom } from "./steps";

// Branches on the relaxation's pairs: first a variable's sign, then a slack or its multiplier. No big-M is needed, so
// the region may be unbounded. The LP knows a ball in l2 only by cuts: its tangents, and for a plan x the row
// c·x >= min { c·x : c in C } from the cone program, which closes every node at which x is optimal.

/** Alternation starts from the plan of one node in so many, and of any node that is sure to give a better answer. */
const TRY_EVERY_NODES = 16;

/** How often a node is cut and solved again: while a pair is broken, and once none is. */
const CUT_ROUNDS = { broken: 2, holding: 200 };

const rowAtLeast = ({ constant, terms }: Affine, least: number): Row => rowFromTerms(terms, least - constant, Infinity);

function tangentAt({ problem }: Pursuit, { sizes }: Relaxation, point: Float64Array): Row[] {
  const { ball } = problem.allowed;
  if (ball?.norm !== "l2") return [];
  const values = sizes.map((size) => affineAt(size, point));
  const length = normOf("l2", values);
  if (length <= ball.radius * (1 + TOLERANCES.feasibility)) return [];
  return [rowAtLeast(combine(sizes.map((size, column) => [size, -values[column] / length])), -ball.radius)];
}

async function inspect(pursuit: Pursuit, relaxation: Relaxation, visit: Visit, isDue: boolean): Promise<Advice> {
  const { point, cost, round } = visit;
  const costs = Float64Array.from(relaxation.costs, (each) => affineAt(each, point));
  const plan = Float64Array.from(relaxation.plan, (column) => point[column]);
  const noise = TOLERANCES.noise * sizeOfValue(pursuit.problem, costs, plan);
  const { pair, total } = mostBroken(relaxation.pairs, point);
  const holds = total <= noise;
  const cuts = tangentAt(pursuit, relaxation, point);
  if (isDue || holds || (cuts.length === 0 && dot(costs, plan) < pursuit.cutoff)) {
    const { bound, valued } = await stepFrom(pursuit, plan, isDue ? Infinity : pursuit.cutoff);
    if (valued && valued === pursuit.standing?.best) await descend(pursuit, valued);
    const isCut = pursuit.problem.allowed.ball?.norm === "l2" && bound > Math.max(cost, dot(costs, plan)) + noise;
    if (isCut) cuts.push(rowAtLeast(priceOf(relaxation.costs, plan), bound));
  }
  const sign = mostBroken(relaxation.signs, point);
  const broken = holds ? undefined : sign.total > TOLERANCES.noise ? sign.pair : pair;
  return { cuts, split: broken && sidesOf(broken), isLastRound: round >= CUT_ROUNDS[holds ? "holding" : "broken"] };
}

/** Finds the least value that is not below the target, given that some value is above it. */
export async function searchTree(pursuit: Pursuit): Promise<void> {
  const { problem, run } = pursuit;
  const ranges = await narrowRanges(pursuit);
  if (pursuit.isDone) return;
  const relaxation = relax(problem, ranges);
  const onBound = (bound: number): void => pursuit.raiseBound({ distance: bound - problem.target, proof: "search" });
  const bound = await branchAndCut(run, {
    program: relaxation.program,
    cutoff: () => pursuit.cutoff,
    inspect: (visit) => inspect(pursuit, relaxation, visit, ++run.iterations % TRY_EVERY_NODES === 0),
    splitUnsolved: async (box) => ({ split: anyOpenPair(relaxation.pairs, box) }),
    onBound,
  });
  onBound(bound);
}
