import {
  type Advice,
  type Box,
  type Branching,
  branchAndCut,
  type Disjunction,
  distanceTo,
  type Findings,
  implies,
  type Visit,
} from "@io/core-lp/kit";
import type { LinearDetails } from "../../result";
import type { Search } from "../search";
import { fromMove, fromResponse, halving, otherThan } from "./disjunctions";
import { Moves } from "./moves";
import { withSums } from "./sums";

// The value-function method in one tree. Where the paper's master gains binaries and constants for a disjunction, the
// tree branches on it, so the master is never solved again from its root, and an unbounded sum loses no cut.

/** A whole point that is ruled out anyway still has its decision valued, for the answer's sake, once in so many nodes. */
const NODES_PER_VALUATION = 10;

const MOVES_PER_POINT = 3;

export async function searchResponses(search: Search): Promise<Findings<LinearDetails>> {
  const { problem, context } = search;
  const { run } = context;
  const sums = withSums(problem);
  const moves = new Moves(problem, sums);
  const size = problem.program.costs.length;
  let valuedAt = -Infinity;

  async function learn(point: Float64Array): Promise<Disjunction[]> {
    const decision = point.subarray(0, size);
    const { status, response } = await search.value(decision);
    valuedAt = run.iterations;
    const learned = status === "undecided" ? [] : [otherThan(problem, decision)];
    if (!response) return learned;
    const move = response.map((value, column) => (problem.isFollowerColumn[column] ? value - decision[column] : 0));
    if (moves.isImproving(move)) learned.push(...fromMove(problem, sums, move));
    return [...fromResponse(problem, sums, response), ...learned];
  }

  async function inspect({ point, isWhole, isRuledOut }: Visit): Promise<Advice> {
    run.iterations++;
    if (!isWhole) return {};
    const isKnown = isRuledOut();
    const found = isKnown
      ? []
      : moves.openFrom(point, MOVES_PER_POINT).flatMap((move) => fromMove(problem, sums, move));
    const isCutOff = isKnown || found.some((ranges) => ranges.every((range) => distanceTo(range, point) > 0));
    const isDue = run.iterations - valuedAt >= NODES_PER_VALUATION && !search.hasValued(point);
    return { disjunctions: isCutOff && !isDue ? found : [...found, ...(await learn(point))] };
  }

  /** A response usually bounds the node, through the follower's cost. If not, the linking values are halved. */
  async function splitUnsolved(box: Box, point: Float64Array | null): Promise<Branching> {
    run.iterations++;
    const decision = box.lower
      .slice(0, size)
      .map((lower, column) => Math.min(Math.max(Math.round(point?.[column] ?? lower), lower), box.upper[column]) + 0);
    const { status, response } = await search.value(decision);
    const halves = halving(problem, box);
    if (!halves) return status === "undecided" ? {} : { parts: [] };
    const [ranges] = response ? fromResponse(problem, sums, response) : [];
    return { split: ranges && !ranges.some((range) => implies(box, range)) ? ranges : halves };
  }

  const bound = await branchAndCut(run, {
    ...sums,
    disjunctions: moves.single().flatMap((move) => fromMove(problem, sums, move)),
    step: search.step,
    cutoff: () => search.cutoff(),
    inspect,
    splitUnsolved,
    onBound: (each) => search.hear(each),
  });
  return search.end(bound);
}
