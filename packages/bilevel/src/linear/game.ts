import {
  largestMagnitude,
  nearestPowerOfTwo,
  type Program,
  type Row,
  rowFromTerms,
  rowOf,
  stackRows,
  wholeBox,
  withoutLargeBigMs,
} from "@io/core-lp/kit";
import type { Attitude } from "../levels/attitude";
import { sharpened } from "../levels/optimal-face";
import type { Joint } from "./joint";
import { partOf, termsOf } from "./rows";

/** A bilevel program without names. Both levels minimize, over the same columns. */
export interface Game {
  /**
   * The high-point relaxation: every row of both levels, with the leader's costs. Each row of the follower's is scaled so
   * that its own part is near 1, since the engine's tolerances must not hide a small coefficient there. A needlessly
   * large big-M is cut down for the same reason.
   */
  readonly program: Program;
  readonly isFollowerColumn: Uint8Array;
  /** The follower's costs on its own columns, `sharpened`. */
  readonly followerCosts: Float64Array;
  /** A row that the user gave to the follower but that holds none of its variables only limits the leader. */
  readonly followerRows: readonly number[];
  /** All the other rows. */
  readonly leaderRows: readonly number[];
  /** The leader's rows that hold variables of the follower. */
  readonly couplingRows: readonly number[];
  /** The leader's columns that stand in `followerRows`. */
  readonly linking: readonly number[];
  readonly attitude: Attitude;
}

/** The game's columns, with the rows that are not the follower's. */
export const leaderPart = ({ program, leaderRows }: Game): Program => ({
  ...program,
  ...stackRows(leaderRows.map((row) => rowOf(program, row))),
});

/** A row with the terms of some columns moved to its sides, at their values in a point. */
function without(row: Row, isMoved: (column: number) => boolean, point: Float64Array): Row {
  const terms = termsOf(row);
  const moved = terms.reduce((sum, [column, value]) => (isMoved(column) ? sum + value * point[column] : sum), 0);
  return rowFromTerms(
    terms.filter(([column]) => !isMoved(column)),
    row.lower - moved,
    row.upper - moved,
  );
}

export function toGame({ model, isFollowerColumn, isFollowerRow, follower }: Joint, attitude: Attitude): Game {
  const { costs, integer } = model;
  const { lower, upper } = wholeBox(model, integer);
  const isConstant = (column: number): boolean => !isFollowerColumn[column] && lower[column] === upper[column];
  const [followerRows, leaderRows, couplingRows]: number[][] = [[], [], []];
  const scaled = model.rowNames.map((_, index): Row => {
    const row = without(rowOf(model, index), isConstant, lower);
    const size = largestMagnitude(partOf(row, isFollowerColumn, "follower").values);
    const holdsFollower = size > 0 && (row.lower > -Infinity || row.upper < Infinity);
    (holdsFollower && isFollowerRow[index] ? followerRows : leaderRows).push(index);
    if (holdsFollower && !isFollowerRow[index]) couplingRows.push(index);
    const scale = holdsFollower && size < 1 ? nearestPowerOfTwo(1 / size) : 1;
    const values = Array.from(row.values, (value) => value * scale);
    return { indices: row.indices, values, lower: row.lower * scale, upper: row.upper * scale };
  });
  const given = { costs, lower, upper, integer, ...stackRows(scaled) };
  // Only the follower's rows hold for every point that it could choose.
  const program = withoutLargeBigMs(given, { ...given, ...stackRows(followerRows.map((row) => scaled[row])) });
  const linking = followerRows.flatMap((row) => Array.from(partOf(scaled[row], isFollowerColumn, "leader").indices));
  return {
    program,
    isFollowerColumn,
    followerCosts: sharpened(follower.costs.map((cost, column) => (isFollowerColumn[column] ? cost : 0))),
    followerRows,
    leaderRows,
    couplingRows,
    linking: [...new Set(linking)].sort((one, other) => one - other),
    attitude,
  };
}
