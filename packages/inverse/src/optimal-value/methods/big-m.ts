import { ConicBuilder, solveConic } from "@io/conic";
import {
  type Affine,
  addOptimalityConditions,
  type Box,
  constantOf,
  greatestLever,
  LEVERAGE,
  type Method,
  quote,
  rowOf,
  scaled,
  TOLERANCES,
  unsupported,
  valueSize,
} from "@io/core-lp/kit";
import { addCosts, costsAt, priceOf } from "../cost-set";
import { bothEnds, copyOf, leastValues, minimize } from "../extremes";
import type { ValueProblem } from "../problem";
import type { Programs, Valued } from "../programs";
import type { ValueDetails } from "../result";
import { Pursuit } from "./pursuit";
import { descend, pushUp } from "./steps";

// The MIP in the appendix of Ahmed and Guan, with a binary y for each side of a row or bound that can be slack:
//
//   minimize over + under   subject to   c in C,   x in X,   a feasible dual under c,
//                                        dual objective - target = over - under,
//                                        slack <= S·y,   |multiplier| <= M·(1 - y)
//
// The paper gives no M. S is the side's greatest slack, reached at a plan x'. Under any costs, multiplier · S is at
// most c·x' - Q(c), so M = (max { c·x' : c in C } - floor) / S, where the floor under Q comes from interval arithmetic.

/** The range of each variable. An unbounded region is refused. */
async function planRanges(programs: Programs): Promise<Box> {
  const { problem, run } = programs;
  const box = copyOf(problem.model);
  const ends = problem.variables.names.flatMap((_, column) => bothEnds(box, column));
  for await (const { column, side, least } of leastValues(await programs.plans(), ends, run)) {
    if (least === -Infinity && !run.mustStop()) {
      const name = quote(problem.variables.names[column]);
      throw unsupported(`big-m needs a bounded region, but ${name} has no limit; use global`, { key: "method" });
    }
    (side === 1 ? box.lower : box.upper)[column] = side * least;
  }
  return box;
}

function floorOf(costs: Box, plan: Box): number {
  const leastProduct = (column: number): number =>
    Math.min(
      ...[costs.lower, costs.upper].flatMap((cost) =>
        [plan.lower, plan.upper].map((value) => cost[column] * value[column]),
      ),
    );
  return costs.lower.reduce((sum, _, column) => sum + leastProduct(column), 0);
}

/** S and M for a slack. Without a proof of them, they are not finite. */
async function limitsOf(
  programs: Programs,
  slack: Affine,
  floor: number,
): Promise<{ slack: number; multiplier: number }> {
  const { point, bound } = await minimize(await programs.plans(), scaled(slack, -1));
  if (!point) return { slack: Infinity, multiplier: Infinity };
  const { solver, costs } = await programs.allowed();
  const dearest = -(await minimize(solver, scaled(priceOf(costs, point), -1))).bound;
  return { slack: -bound, multiplier: Math.max(0, dearest - floor) / -bound };
}

interface Formulation {
  readonly builder: ConicBuilder;
  readonly floor: number;
  read(point: Float64Array): Valued;
}

async function formulate(programs: Programs, floor: number): Promise<Formulation | undefined> {
  const { model, allowed, target } = programs.problem;
  const builder = new ConicBuilder();
  const costs = addCosts(builder, allowed);
  const { columns, dual, pairs } = addOptimalityConditions(
    builder,
    model,
    costs,
    model.rowNames.map(() => []),
  );
  const [over, under] = [builder.addColumn({ cost: 1 }), builder.addColumn({ cost: 1 })];
  builder.addRow([...dual.objective, [over, -1], [under, 1]], target, target);
  const pairOf = new Map(pairs.map((pair) => [pair.multiplier, pair]));
  for (const [index, multipliers] of [...dual.ofColumns, ...dual.ofRows].entries()) {
    const { indices, values, lower } =
      index < columns.length
        ? { indices: [index], values: [1], lower: model.lower[index] }
        : rowOf(model, index - columns.length);
    const terms = Array.from(indices, (variable, entry) => [variable, values[entry]] as const);
    for (const { column, side, multiplier } of multipliers.flatMap((each) => pairOf.get(each.column) ?? [])) {
      const sign = side === lower ? 1 : -1;
      const most = await limitsOf(programs, scaled({ constant: -side, terms }, sign), floor);
      if (most.slack <= TOLERANCES.noise * valueSize(side)) continue;
      if (!Number.isFinite(most.slack + most.multiplier)) return undefined;
      const isSlack = builder.addColumn({ upper: 1, integer: true });
      builder.addRow(
        [
          [column, sign],
          [isSlack, -most.slack],
        ],
        -Infinity,
        sign * side,
      );
      builder.addRow(
        [
          [multiplier, sign],
          [isSlack, most.multiplier],
        ],
        -Infinity,
        most.multiplier,
      );
    }
  }
  function read(point: Float64Array): Valued {
    const plan = Float64Array.from(columns, (column) => point[column]);
    const multipliers = Float64Array.from(dual.ofRows, (sides) =>
      sides.reduce((sum, { column }) => sum + point[column], 0),
    );
    return programs.toValued(costsAt(allowed, costs, point), plan, multipliers);
  }
  return { builder, floor, read };
}

async function solveMip(pursuit: Pursuit, { builder, floor, read }: Formulation): Promise<void> {
  const { problem, run, context } = pursuit;
  const program = builder.build();
  const isTrusted = !greatestLever(program, LEVERAGE.most);
  if (!isTrusted) run.warn("The big-Ms are too large for the engine to prove a bound; use the method global.");
  // The MIP holds its rows only to a tolerance. So its points are just reported, and the last is solved for again and polished.
  const { point, bound } = await solveConic(program, run, {
    gap: (context.gap / 2) * (Math.min(1, Math.abs(floor / problem.target)) || 1),
    onPoint: (found) => new Pursuit(problem, context).keep(read(found)),
  });
  const last = point ? read(point) : undefined;
  const valued = await pursuit.offer(last?.costs);
  if (last && !valued) pursuit.keep(last);
  else if (valued && valued.value > problem.target) await descend(pursuit, valued);
  else if (valued && !pursuit.isDone) await pushUp(pursuit);
  if (isTrusted && !pursuit.isDone) pursuit.raiseBound({ distance: bound, proof: "search" });
}

export const bigM: Method<ValueProblem, ValueDetails> = {
  summary: "The baseline, for a bounded region: one MIP, with a binary for each inequality and bound.",
  async solve(problem, context) {
    const pursuit = new Pursuit(problem, context);
    const { programs } = pursuit;
    const isFeasible = (await minimize(await programs.plans(), constantOf(0))).status === "optimal";
    const formulation = isFeasible && (await formulate(programs, floorOf(problem.allowed, await planRanges(programs))));
    if (formulation) await solveMip(pursuit, formulation);
    return pursuit.conclude("exact");
  },
};
