import { commonStep, largestMagnitude, type Row, TOLERANCES } from "@io/core-lp/kit";
import { sharpened } from "../levels/optimal-face";
import type { Game } from "./game";
import { rowOfCosts } from "./rows";

/** A sum of whole multiples is told from the next one only while its coefficients have at most this many steps. */
const MOST_STEPS = 1e7;

/** A number of which the sum is a multiple wherever the integer columns are whole, or 0. */
export function stepOf({ indices, values }: Pick<Row, "indices" | "values">, integer: Uint8Array): number {
  if (Array.from(indices).some((column) => !integer[column])) return 0;
  const step = commonStep(Float64Array.from(values));
  return largestMagnitude(values) <= MOST_STEPS * step ? step : 0;
}

/** Costs that lie too far apart for one row are parted wherever the next is this many times smaller. */
const TIER_GAP = 1e4;

/** Costs as rows that add up to them, each in a unit of its own: one, unless penalties dwarf the rest. */
export function tiersOf(costs: Float64Array): Row[] {
  const sizes = costs
    .map(Math.abs)
    .filter((size) => size > 0)
    .sort();
  const isWide = largestMagnitude(sizes) > MOST_STEPS * sizes[0];
  const floors = Array.from(sizes).filter((size, at) => at === 0 || (isWide && size >= TIER_GAP * sizes[at - 1]));
  return floors.map((floor, tier) => {
    const isOwn = (cost: number): boolean => Math.abs(cost) >= floor && Math.abs(cost) < (floors[tier + 1] ?? Infinity);
    return rowOfCosts(sharpened(costs.map((cost) => (isOwn(cost) ? cost : 0))));
  });
}

/** The leader's costs on the follower's columns. */
export const leaderCostsOn = ({ program, isFollowerColumn }: Game): Float64Array =>
  program.costs.map((cost, column) => (isFollowerColumn[column] ? cost : 0));

/** The factor by which the leader's costs on the follower's columns are the follower's own, if there is one. */
export function alignment(game: Game): number | undefined {
  const [own, costs] = [game.followerCosts, leaderCostsOn(game)];
  const largest = largestMagnitude(own);
  const first = own.findIndex((cost) => Math.abs(cost) === largest);
  const factor = largest === 0 ? 0 : costs[first] / own[first];
  const fits = (cost: number, column: number): boolean =>
    Math.abs(cost - factor * own[column]) <= 4 * Number.EPSILON * Math.abs(cost);
  return costs.every(fits) ? factor : undefined;
}

/** A continuous column is exact to a share of its size, and no better than this, or than rounding in the largest value. */
const LEAST_ERROR = 1e-7;

/** Whether two points cost the same. Integer columns are exact, so between them a near-tie is no tie. */
export function isAsGood({ program }: Game, costs: Float64Array, one: Float64Array, other: Float64Array): boolean {
  const floor = LEAST_ERROR + TOLERANCES.arithmetic * largestMagnitude(other);
  let [difference, allowed] = [0, 0];
  costs.forEach((cost, column) => {
    if (one[column] === other[column]) return;
    const size = Math.max(Math.abs(one[column]), Math.abs(other[column]));
    difference += cost * (one[column] - other[column]);
    allowed +=
      Math.abs(cost) * (program.integer[column] ? TOLERANCES.noise * size : TOLERANCES.agreement * size + floor);
  });
  return Math.abs(difference) <= allowed;
}

/** Whether a point is as good as the judge's `response` for the follower, and when pessimistic, as bad for the leader. */
export const isSelected = (game: Game, point: Float64Array, response: Float64Array): boolean =>
  isAsGood(game, game.followerCosts, point, response) &&
  (game.attitude === "optimistic" || isAsGood(game, leaderCostsOn(game), point, response));
