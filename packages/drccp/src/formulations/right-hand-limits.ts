import { bisect, TOLERANCES } from "@io/core-lp/kit";
import { largestExcess, type RightHandBlock, type RightHandRow, widestTail } from "./right-hand-block";

// Bounds on the columns of a right-hand block, in the symbols of `right-hand-rows.ts`. They hold for the least t that
// works:
//
//   t >= radius / risk
//   t <= radius / risk + the largest excess     a larger t needs a sample that is nearer than radius / risk
//   t <= radius / (risk - allowance)            the left side of (5c) rises at least that fast until it is met
//
// Each row must also be safe on its own with such a t, which bounds its level and its reserve from below.

/** What is known of the plans that matter. */
export interface Limits {
  readonly threshold: readonly [least: number, most: number];
  /** By row, the least level. */
  readonly floors: readonly number[];
  /** By row, the least reserve. */
  readonly reserves: readonly number[];
}

/** The least level at which (5c) holds for one row alone. Of a level, as much as may be is best put into t. */
function floorOf({ risk, radius, allowance }: RightHandBlock, row: RightHandRow, mostThreshold = Infinity): number {
  const { excess, tail } = row;
  // At the largest t, (5c) can hold with equality over a whole range of levels, which rounding must not rule out.
  const needed = mostThreshold === Infinity ? radius : radius - TOLERANCES.noise * risk * mostThreshold;
  const isSafe = (level: number): boolean => {
    const threshold = Math.min(level, mostThreshold);
    const reserve = level - threshold;
    let spent = 0;
    for (const sample of tail) {
      if (excess[sample] <= reserve) break;
      spent += allowance.weights[sample] * Math.min(threshold, excess[sample] - reserve);
    }
    return risk * threshold - spent >= needed;
  };
  return radius === 0 || isSafe(0) ? 0 : bisect(isSafe, 0, radius / risk + largestExcess(row));
}

/** The limits that hold for every safe plan, also if the radius may grow to `mostRadius`. */
export function limitsOf(block: RightHandBlock, mostRadius = block.radius): Limits {
  const { risk, radius, allowance, rows } = block;
  const least = radius / risk;
  const rise = Math.max(0, risk - allowance.weight);
  const most = mostRadius === 0 ? 0 : Math.min(mostRadius / risk + widestTail(block), mostRadius / rise);
  return {
    threshold: [least, Math.max(least, most)],
    floors: rows.map((row) => floorOf(block, row)),
    reserves: rows.map(() => 0),
  };
}

/** The limits of those plans within the `known` ones whose t lies in a narrower range. */
export function limitsWithin(block: RightHandBlock, [least, most]: Limits["threshold"], known: Limits): Limits {
  const floors = block.rows.map((row, index) =>
    Math.max(known.floors[index], known.reserves[index] + least, floorOf(block, row, most)),
  );
  return {
    threshold: [least, most],
    floors,
    reserves: known.reserves.map((reserve, index) => Math.max(reserve, floors[index] - most)),
  };
}

/** Whether any sample lies above a floor, and so needs a binary. */
export const leavesFailures = ({ rows }: RightHandBlock, { floors }: Limits): boolean =>
  rows.some((row, index) => largestExcess(row) > floors[index]);
