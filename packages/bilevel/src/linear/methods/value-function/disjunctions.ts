import { atLeast, atMost, type Box, type Disjunction, dot, implies, type Narrowing } from "@io/core-lp/kit";
import { leaderCostsOn } from "../../costs";
import type { Game } from "../../game";
import { sumAt } from "../../rows";
import { beyond, type Sum, type Sums } from "./sums";

// What every pair (x, y) obeys in which y is the response that the attitude selects:
//
//   response ŷ    some row of the follower rules out ŷ at x,  or  c·y <= c·ŷ      (Lozano and Smith, 2017)
//   move Δ        for c·Δ < 0, some row or bound rules out y + Δ                  (Wang and Xu, 2017)
//   direction d   for c·d < 0 in continuous columns, a side that d pushes against is tight   (Hansen, Jaumard and Savard, 1992)
//
// A pessimist's y is the worst optimum, so it also obeys:  ŷ is ruled out,  or  c·y < c·ŷ,  or  y costs the leader no
// less than ŷ. And a move that ties for the follower and costs the leader more is ruled out like a better one.

/** The ranges in which a sum with `added` on top passes one of these sides. */
function passing(sum: Sum, added: number, lower: number, upper: number): Narrowing[] {
  return [
    ...(lower > -Infinity ? [beyond(sum, -1, lower - added, true)] : []),
    ...(upper < Infinity ? [beyond(sum, 1, upper - added, true)] : []),
  ];
}

/** A disjunction that holds all over the program says nothing. */
const ifTelling = ({ program }: Sums, ranges: Disjunction): Disjunction[] =>
  ranges.some((range) => implies(program, range)) ? [] : [ranges];

/** For any `response` that is within the follower's bounds and meets its rows without linking columns. */
export function fromResponse(game: Game, sums: Sums, response: Float64Array): Disjunction[] {
  const { followerCost, fearedCost } = sums;
  const ruledOut = sums.rows.flatMap(({ own, linked, lower, upper }) =>
    linked ? passing(linked, sumAt(own, response), lower, upper) : [],
  );
  const cost = dot(game.followerCosts, response);
  const endings = followerCost ? [[beyond(followerCost, -1, cost, false)]] : [];
  if (fearedCost && (followerCost?.isWhole ?? true)) {
    const isBetter = followerCost ? [beyond(followerCost, -1, cost, true)] : [];
    endings.push([...isBetter, beyond(fearedCost, 1, dot(leaderCostsOn(game), response), false)]);
  }
  return endings.flatMap((ending) => ifTelling(sums, [...ruledOut, ...ending]));
}

/** For a move of the follower's columns that it prefers, and that is whole in the integer ones. */
export function fromMove({ program }: Game, sums: Sums, move: Float64Array, length = 1): Disjunction[] {
  const pushed = (sum: Sum, push: number, lower: number, upper: number): Narrowing[] =>
    passing(sum, length * push, push < 0 ? lower : -Infinity, push > 0 ? upper : Infinity);
  const ranges = sums.rows.flatMap(({ own, activity, lower, upper }) =>
    pushed(activity, sumAt(own, move), lower, upper),
  );
  move.forEach((step, column) => {
    const itself = { column, unit: 1, isWhole: program.integer[column] === 1 };
    if (step !== 0) ranges.push(...pushed(itself, step, program.lower[column], program.upper[column]));
  });
  return ifTelling(sums, ranges);
}

/** For a direction of the follower's continuous columns that it prefers. The shortest step would do, so a side is tight. */
export const fromDirection = (game: Game, sums: Sums, direction: Float64Array): Disjunction[] =>
  fromMove(game, sums, direction, 0);

/** Some linking column differs from its value in a decision. */
export const otherThan = ({ linking }: Game, decision: Float64Array): Disjunction =>
  linking.flatMap((column) => [atMost(column, decision[column] - 1), atLeast(column, decision[column] + 1)]);

/** The halves of the first linking column that a box has not fixed. */
export function halving({ linking }: Game, { lower, upper }: Box): Disjunction | undefined {
  const open = linking.find((column) => lower[column] < upper[column]);
  if (open === undefined) return undefined;
  const middle = Math.floor((lower[open] + upper[open]) / 2);
  return [atMost(open, middle), atLeast(open, middle + 1)];
}
