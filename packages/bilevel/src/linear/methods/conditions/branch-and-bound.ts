import {
  type Advice,
  anyOpenPair,
  type Box,
  branchAndCut,
  type Disjunction,
  type Findings,
  mostBroken,
  ProgramBuilder,
  sidesOf,
  TOLERANCES,
  type Visit,
} from "@io/core-lp/kit";
import { findRay } from "../../recession";
import type { LinearDetails } from "../../result";
import type { Search } from "../search";
import { dualityRow } from "./duality-row";
import { asOptimistic, optimalityConditions } from "./formulation";
import { followRay } from "./unbounded";

// Bard and Moore (1990): the follower's optimality conditions without their pairs are an LP, and each branch settles a
// pair by a bound. No tolerance on the pairs decides anything. A node closes only when its bound meets an answer, and
// every answer comes from solving the follower.

/** Where the pairs do not hold yet, the follower is solved at the first nodes and then at one in so many. */
const VALUED = { first: 8, oneIn: 16 };

export async function branchAndBound(search: Search): Promise<Findings<LinearDetails>> {
  const { problem, context } = search;
  const { run } = context;
  const game = asOptimistic(problem);
  const conditions = optimalityConditions(game);
  const { pairs } = conditions;
  const builder = new ProgramBuilder(conditions.program);
  const tie = process.env.NODUAL ? undefined : await dualityRow(conditions, game.program, run);
  if (tie) builder.add(tie);
  const program = builder.build();
  const size = problem.program.costs.length;

  async function inspect({ box, point, isWhole }: Visit): Promise<Advice> {
    const nodes = run.iterations++;
    if (!isWhole) return {};
    const { pair, total } = mostBroken(pairs, point);
    const isFixed = problem.linking.every((column) => box.lower[column] === box.upper[column]);
    const seemsOptimal = total <= TOLERANCES.feasibility;
    if (isFixed || seemsOptimal || nodes < VALUED.first || nodes % VALUED.oneIn === 0) {
      const { status } = await search.value(point.subarray(0, size));
      if (isFixed && status !== "undecided") return { split: [] };
    }
    return { split: pair ? sidesOf(pair) : anyOpenPair(pairs, box) };
  }

  async function splitUnsolved(box: Box, point: Float64Array | null): Promise<Disjunction | undefined> {
    run.iterations++;
    const node = { ...program, ...box };
    const ray = point && (await findRay(node, run));
    if (!ray) return anyOpenPair(pairs, box);
    const { pair } = mostBroken(
      pairs,
      point.map((value, column) => Math.min(Math.max(value + ray[column], box.lower[column]), box.upper[column])),
    );
    const split = pair ? sidesOf(pair) : anyOpenPair(pairs, box);
    return split ?? ((await followRay(search, node, ray)) ? [] : undefined);
  }

  const cutoff = (): number => search.cutoff();
  return search.end(
    await branchAndCut(run, { program, cutoff, inspect, splitUnsolved, onBound: (bound) => search.hear(bound) }),
  );
}
