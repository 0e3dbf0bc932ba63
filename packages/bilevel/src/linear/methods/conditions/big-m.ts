import { type Findings, formatNumber } from "@io/core-lp/kit";
import type { LinearDetails } from "../../result";
import type { Search } from "../search";
import { addConditions } from "./formulation";

// Fortuny-Amat and McCarl (1981): a binary b for each pair of the optimality conditions, with
//
//   slack <= M · b,    multiplier <= M · (1 − b).
//
// M is the user's guess, in the user's units; a slack whose range is known takes that. If M is too small, the MILP loses
// the optimum, and nothing shows it. So there is no bound, and an infeasible MILP proves nothing.

const SHARE_OF_TIME = 0.95;

export async function bigM(search: Search): Promise<Findings<LinearDetails>> {
  const { problem, context } = search;
  const { model, follower, isFollowerColumn } = problem.joint;
  const followerCosts = follower.costs.map((cost, column) => (isFollowerColumn[column] ? cost : 0));
  const { builder, pairs } = addConditions({ ...problem, program: model, followerCosts });
  const program = builder.build();
  for (const { column, side, multiplier } of pairs) {
    const sign = side === program.lower[column] ? 1 : -1;
    const range = program.upper[column] - program.lower[column];
    const isSlack = builder.addColumn({ upper: 1, integer: true });
    builder.addRow(
      [
        [column, sign],
        [isSlack, range < Infinity ? -range : -problem.bigM],
      ],
      -Infinity,
      sign * side,
    );
    builder.addRow(
      [
        [multiplier, sign],
        [isSlack, problem.bigM],
      ],
      -Infinity,
      problem.bigM,
    );
  }
  const solver = await context.run.open(builder.build());
  // The last moments are kept for the judge, without which the MILP's point is no answer.
  const { status, point } = await solver.solve({
    gap: context.gap,
    seconds: SHARE_OF_TIME * context.run.secondsLeft(),
  });
  context.run.iterations++;
  if (point) await search.value(point.subarray(0, model.costs.length));
  const findings = await search.end(-Infinity);
  const guess = `big-m guesses that no multiplier or slack passes ${formatNumber(problem.bigM)}`;
  const warning =
    findings.objective === null
      ? `${guess}, and found no answer. That proves nothing; the default method needs no guess.`
      : `${guess}. If one must, a better answer exists; the default method needs no guess.`;
  if (findings.proven) return findings;
  const unfinished = context.run.mustStop();
  const cutShort = status === "stopped" && !unfinished ? ["The time limit ended its MILP early."] : [];
  return { ...findings, unfinished, warnings: [warning, ...cutShort] };
}
