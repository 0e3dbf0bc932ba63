import {
  count,
  type Fact,
  largestMagnitude,
  nearestPowerOfTwo,
  type Program,
  quote,
  type Row,
  type Run,
  rowOf,
  stackRows,
  TOLERANCES,
  unsupported,
} from "@io/core-lp/kit";
import type { Attitude } from "../levels/attitude";
import { sharpened } from "../levels/optimal-face";
import { type Joint, joinLevels } from "./joint";
import type { Input } from "./keys";
import { columnRanges } from "./ranges";
import { columnsWhere, partOf } from "./rows";

/** A bilevel program without names. Both levels minimize, over the same columns. */
export interface Game {
  /**
   * The high-point relaxation: every row of both levels, with the leader's costs. Each row of the follower's is scaled so
   * that its own part is near 1, since the engine's tolerances must not hide a small coefficient there.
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

export interface LinearProblem extends Game {
  readonly joint: Joint;
  readonly bigM: number;
  /** The name of a variable of the follower that is integer. */
  readonly integerFollower: string | undefined;
  /** A linking variable with infinitely many values, as a clause. */
  readonly looseLinking: string | undefined;
}

/** The game's columns, with the rows that are not the follower's. */
export const leaderPart = ({ program, leaderRows }: Game): Program => ({
  ...program,
  ...stackRows(leaderRows.map((row) => rowOf(program, row))),
});

export function toGame({ model, isFollowerColumn, isFollowerRow, follower }: Joint, attitude: Attitude): Game {
  const [followerRows, couplingRows]: number[][] = [[], []];
  const linking = new Set<number>();
  const rows = model.rowNames.map((_, index): Row => {
    const row = rowOf(model, index);
    const size = largestMagnitude(partOf(row, isFollowerColumn, "follower").values);
    if (size === 0 || (row.lower === -Infinity && row.upper === Infinity)) return row;
    (isFollowerRow[index] ? followerRows : couplingRows).push(index);
    if (isFollowerRow[index])
      for (const column of Array.from(partOf(row, isFollowerColumn, "leader").indices)) linking.add(column);
    const scale = size < 1 ? nearestPowerOfTwo(1 / size) : 1;
    const values = Array.from(row.values, (value) => value * scale);
    return { indices: row.indices, values, lower: row.lower * scale, upper: row.upper * scale };
  });
  const { costs, lower, upper, integer } = model;
  const isFollowers = new Set(followerRows);
  return {
    program: { costs, lower, upper, integer, ...stackRows(rows) },
    isFollowerColumn,
    followerCosts: sharpened(follower.costs.map((cost, column) => (isFollowerColumn[column] ? cost : 0))),
    followerRows,
    leaderRows: Array.from(rows.keys()).filter((row) => !isFollowers.has(row)),
    couplingRows,
    linking: [...linking].sort((one, other) => one - other),
    attitude,
  };
}

/** Gives each integer linking column that lacks a bound the one that the rows imply, if they do. */
async function withLinkingBounds({ program, linking }: Game, run: Run): Promise<Program> {
  const [lower, upper] = [program.lower.slice(), program.upper.slice()];
  const open = linking.filter((column) => program.integer[column] && upper[column] - lower[column] === Infinity);
  const ranges = await columnRanges(program, open, run);
  const whole = (end: number): number => Math.ceil(end - TOLERANCES.feasibility);
  open.forEach((column, at) => {
    lower[column] = Math.max(lower[column], whole(ranges[at][0]) + 0);
    upper[column] = Math.min(upper[column], 0 - whole(-ranges[at][1]));
  });
  return { ...program, lower, upper };
}

export async function prepare(input: Input, run: Run): Promise<LinearProblem> {
  const joint = await joinLevels(input, run);
  const game = toGame(joint, input.attitude);
  const program = await withLinkingBounds(game, run);
  const { variableNames, rowNames, integer } = joint.model;
  const whole = variableNames.find((_, column) => integer[column] && joint.isFollowerColumn[column]);
  const continuous = game.linking.find((column) => !integer[column]);
  // If the time has run out, a missing bound says nothing, and no method will begin.
  const endless = game.linking.find(
    (column) => program.upper[column] - program.lower[column] === Infinity && !run.mustStop(),
  );
  const loose = continuous ?? endless;
  const looseLinking =
    loose === undefined
      ? undefined
      : `the linking variable ${quote(variableNames[loose])} is ${loose === continuous ? "continuous" : "unbounded"}`;
  if (loose !== undefined) {
    const key = input.leader ? "leader" : "model";
    const cure = loose === continuous ? "make it an integer with bounds" : "give it a lower and an upper bound";
    const harm = loose === continuous ? "an optimum may not exist" : "no search is sure to end";
    if (whole !== undefined) {
      throw unsupported(`${looseLinking} and the follower's ${quote(whole)} is integer, so ${harm}; ${cure}`, { key });
    }
    if (input.attitude === "pessimistic" && game.couplingRows.length > 0) {
      const row = `the coupling row ${quote(rowNames[game.couplingRows[0]])}`;
      const reason = `${row} must hold for every response while ${looseLinking}, so ${harm}`;
      throw unsupported(`${reason}; ${cure}, or use the optimistic attitude`, { key: "attitude" });
    }
  }
  return { ...game, program, joint, bigM: input.bigM, integerFollower: whole, looseLinking };
}

export function describe({ joint, linking, couplingRows, attitude }: LinearProblem): Fact[] {
  const { model, isFollowerColumn, isFollowerRow } = joint;
  function level(flag: 0 | 1, sign: number): string {
    const columns = columnsWhere(isFollowerColumn, flag);
    const integers = columns.filter((column) => model.integer[column]).length;
    const variables = `${count(columns.length, "variable")}${integers > 0 ? ` (${integers} integer)` : ""}`;
    const constraints = count(columnsWhere(isFollowerRow, flag).length, "constraint");
    return `${sign === 1 ? "minimize" : "maximize"}; ${variables}, ${constraints}`;
  }
  return [
    { label: "Leader", value: level(0, model.sign) },
    { label: "Follower", value: level(1, joint.follower.sign) },
    { label: "Linking variables", value: linking.length },
    { label: "Coupling rows", value: couplingRows.length },
    { label: "Attitude", value: attitude },
  ];
}
