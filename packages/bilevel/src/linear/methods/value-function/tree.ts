import {
  type Advice,
  type Box,
  type Branching,
  branchAndCut,
  type Disjunction,
  distanceTo,
  type Findings,
  impliedBox,
  implies,
  type Visit,
} from "@io/core-lp/kit";
import type { Game } from "../../game";
import type { LinearDetails } from "../../result";
import { columnsWhere } from "../../rows";
import type { Search } from "../search";
import { fromDirection, fromMove, fromResponse, halving, otherThan } from "./disjunctions";
import { Moves } from "./moves";
import { withSums } from "./sums";

// The value-function method in one tree. Where the paper's master gains binaries and constants for a disjunction, the
// tree branches on it, so the master is never solved again from its root, and an unbounded sum loses no cut.

/** A whole point that is ruled out anyway still has its decision valued, for the answer's sake, once in so many nodes. */
const NODES_PER_VALUATION = 10;

const MOVES_PER_POINT = 3;

/** Branching on the follower's integers pays while they have at most this many times the digits of the linking ones. */
const MOST_DIGITS = 2;

/** The follower's integer columns that are left to the judge: all or none. Without bounds, a search might never end. */
function unbranchedColumns({ program, linking, isFollowerColumn }: Game): Set<number> {
  const { lower, upper } = impliedBox(program);
  const digits = (columns: readonly number[]): number =>
    columns.reduce((sum, column) => sum + Math.log2(upper[column] - lower[column] + 1), 0);
  const integers = columnsWhere(isFollowerColumn, 1).filter((column) => program.integer[column]);
  return new Set(digits(integers) > MOST_DIGITS * digits(linking) ? integers : []);
}

export async function searchResponses(search: Search): Promise<Findings<LinearDetails>> {
  const { problem, context } = search;
  const { run } = context;
  const { integer } = problem.program;
  const sums = withSums(problem);
  const moves = new Moves(problem, sums);
  const unbranched = unbranchedColumns(problem);
  // A move's disjunction is a branching on the follower's columns too.
  const fromMoves = (found: readonly Float64Array[]): Disjunction[] =>
    unbranched.size > 0 ? [] : found.flatMap((move) => fromMove(problem, sums, move));
  const fromDirections = (found: readonly Float64Array[]): Disjunction[] =>
    found.flatMap((direction) => fromDirection(problem, sums, direction));
  let valuedAt = -Infinity;

  async function learn(point: Float64Array): Promise<Disjunction[]> {
    const decision = point.subarray(0, integer.length);
    const { status, response } = await search.value(decision);
    valuedAt = run.iterations;
    const excluded = status === "undecided" ? [] : [otherThan(problem, decision)];
    if (!response) return excluded;
    const move = response.map((value, column) => (problem.isFollowerColumn[column] ? value - decision[column] : 0));
    const direction = move.map((step, column) => (integer[column] ? 0 : step));
    return [
      ...fromResponse(problem, sums, response),
      ...excluded,
      ...fromMoves(moves.isImproving(move) ? [move] : []),
      ...fromDirections(moves.isImproving(direction) ? [direction] : []),
    ];
  }

  async function inspect({ box, point, isWhole, isRuledOut }: Visit): Promise<Advice> {
    run.iterations++;
    if (await search.settles(box, point)) return { parts: [] };
    if (!isWhole) {
      await search.tryRounded(point);
      return {};
    }
    const isKnown = isRuledOut();
    const found = isKnown || unbranched.size > 0 ? [] : fromMoves(moves.openFrom(point, MOVES_PER_POINT));
    const isCutOff = isKnown || found.some((ranges) => ranges.every((range) => distanceTo(range, point) > 0));
    const isDue = run.iterations - valuedAt >= NODES_PER_VALUATION && !search.hasValued(point);
    return { disjunctions: isCutOff && !isDue ? found : [...found, ...(await learn(point))] };
  }

  /** A response usually bounds the node, through the follower's cost. If not, the linking values are halved. */
  async function splitUnsolved(box: Box, point: Float64Array | null): Promise<Branching> {
    run.iterations++;
    const decision = box.lower
      .slice(0, integer.length)
      .map((lower, column) => Math.min(Math.max(Math.round(point?.[column] ?? lower), lower), box.upper[column]) + 0);
    const { status, response } = await search.value(decision);
    const halves = halving(problem, box);
    if (!halves) return status === "undecided" ? {} : { parts: [] };
    const [ranges] = response ? fromResponse(problem, sums, response) : [];
    return { split: ranges && !ranges.some((range) => implies(box, range)) ? ranges : halves };
  }

  const bound = await branchAndCut(run, {
    program: { ...sums.program, integer: sums.program.integer.map((flag, at) => (unbranched.has(at) ? 0 : flag)) },
    implied: [...sums.implied, ...unbranched],
    disjunctions: [...fromMoves(moves.single()), ...fromDirections(moves.singleDirections())],
    step: search.step,
    cutoff: () => search.cutoff(),
    inspect,
    splitUnsolved,
    onBound: (each) => search.hear(each),
  });
  return search.end(bound);
}
