import {
  affineAt,
  combine,
  dualNorm,
  type Norm,
  normOf,
  type Program,
  type Row,
  type Run,
  relaxation,
  rowFromTerms,
  runCutLoop,
  type Solver,
} from "@io/core-lp/kit";
import { sampleSlacks } from "../../formulations/slacks";
import type { ConvexBlock, ConvexProblem, ConvexRow } from "../problem";
import { uncertainRows } from "./certain";

// The products in Theorem 3 say little until the binaries are whole. Theorem 2 holds for the same plans under any
// scales, and needs no product: each row's own worst-case CVaR is at most 0. For an affine row without a support,
//
//   Σ wᵢ·f(x, ξᵢ) − δ·a(x)·u >= 0      for all weights 0 <= wᵢ <= pᵢ that add up to ε, and all moves ‖u‖ <= 1
//
// where a(x) are the parameters' coefficients. The tightest of these rows takes the worst samples and the steepest move.

const MOST_ROUNDS = 30;

/** A search also visits plans that are nearly best, so cuts are gathered under costs that are shaken by this share. */
const SHAKING = { times: 15, share: 0.4 };

/** A cut is kept if the plan misses it by this share of its largest term. */
const DEEP_ENOUGH = 1e-3;

/** The move of length 1 that gains the most along a gradient. */
function steepestMove(norm: Norm, gradient: readonly number[]): number[] {
  const size = normOf(dualNorm(norm), gradient);
  if (norm === "l2") return gradient.map((slope) => slope / (size || 1));
  const steepest = gradient.findIndex((slope) => Math.abs(slope) === size);
  return gradient.map((slope, index) => (norm === "linf" || index === steepest ? Math.sign(slope) : 0));
}

function separatorOf(problem: ConvexProblem, block: ConvexBlock, row: ConvexRow): (plan: Float64Array) => Row[] {
  const { distinct, chance } = problem;
  const slacks = sampleSlacks([row], distinct).map(([slack]) => slack);
  const coefficients = row.linear.map(({ coefficient }) => coefficient);
  return (plan) => {
    const values = slacks.map((slack) => affineAt(slack, plan));
    const gradient = coefficients.map((coefficient) => affineAt(coefficient, plan));
    const parts = steepestMove(chance.norm, gradient).map(
      (step, index) => [coefficients[index], (-block.radius * step) / block.risk] as const,
    );
    let left = block.risk;
    for (const sample of [...values.keys()].sort((a, b) => values[a] - values[b])) {
      const weight = Math.min(left, distinct.weights[sample]);
      if (weight <= 0) break;
      parts.push([slacks[sample], weight / block.risk]);
      left -= weight;
    }
    const cut = combine(parts);
    const size = cut.terms.reduce((most, [, value]) => Math.max(most, Math.abs(value)), Math.abs(cut.constant));
    return affineAt(cut, plan) < -DEEP_ENOUGH * size ? [rowFromTerms(cut.terms, -cut.constant, Infinity)] : [];
  };
}

async function gatherCuts(solver: Solver, separate: (plan: Float64Array) => Row[], run: Run): Promise<Row[]> {
  const found: Row[] = [];
  let rounds = 0;
  await runCutLoop<Float64Array, Row>(run, {
    async solveMaster() {
      const { point, bound } = await solver.solve();
      return point && rounds++ < MOST_ROUNDS ? { status: "optimal", proposal: point, bound } : { status: "undecided" };
    },
    isClosedBy: () => false,
    separate: async (plan) => ({ cuts: separate(plan), complete: true }),
    addCuts(cuts) {
      solver.addRows(cuts);
      found.push(...cuts);
      return cuts.length;
    },
  });
  return found;
}

/** The rows of Theorem 2 that matter near the optimum of a program's relaxation. Its first columns are the model's. */
export async function findTailCuts(problem: ConvexProblem, program: Program, run: Run): Promise<Row[]> {
  const separators = problem.blocks.flatMap((block) =>
    uncertainRows(block).map((row) => separatorOf(problem, block, row)),
  );
  const separate = (plan: Float64Array): Row[] => separators.flatMap((separator) => separator(plan));
  const solver = await run.open(relaxation(program), { repeated: true });
  const found = await gatherCuts(solver, separate, run);
  for (let time = 0; time < SHAKING.times; time++) {
    solver.setCosts(program.costs.map((cost) => cost * run.random.uniform(1 - SHAKING.share, 1 + SHAKING.share)));
    found.push(...(await gatherCuts(solver, separate, run)));
  }
  solver.close();
  return found;
}
