import {
  addDual,
  type ComplementaryPair,
  constantOf,
  ProgramBuilder,
  type Row,
  rowOf,
  stackRows,
  type Term,
} from "@io/core-lp/kit";
import { sharpened } from "../../../levels/optimal-face";
import { alignment, leaderCostsOn } from "../../costs";
import { type Game, leaderPart } from "../../game";
import { columnsWhere, partOf, rowOfCosts, termsOf } from "../../rows";

// A continuous follower,  min c·y  over  l <= A·x + B·y <= u  and its bounds, is replaced by its optimality conditions:
//
//   t = A·x + B·y,  l <= t <= u,    Bᵀπ + z = c,    each multiplier is 0 or has its side tight.
//
// The pairs are left to the method. The game's columns keep their places.

/** The multipliers and their rows go to `dualBuilder`, and without one they join the rest. */
export function addConditions(
  game: Game,
  dualBuilder?: ProgramBuilder,
): { builder: ProgramBuilder; pairs: ComplementaryPair[] } {
  const { program, isFollowerColumn, followerCosts, followerRows } = game;
  const own = columnsWhere(isFollowerColumn, 1);
  const places = new Map(own.map((column, place) => [column, place]));
  const rows = followerRows.map((row) => rowOf(program, row));
  const ownRows = rows.map((row): Row => {
    const { indices, values } = partOf(row, isFollowerColumn, "follower");
    return { ...row, values, indices: Array.from(indices, (column) => places.get(column) ?? 0) };
  });
  const [lower, upper] = [program.lower, program.upper].map((bounds) => Float64Array.from(own, (at) => bounds[at]));
  const builder = new ProgramBuilder(leaderPart(game));
  const region = { lower, upper, integer: new Uint8Array(own.length), ...stackRows(ownRows) };
  const dual = addDual(
    dualBuilder ?? builder,
    region,
    own.map((column) => constantOf(followerCosts[column])),
  );

  const pairs: ComplementaryPair[] = [];
  function pair(column: number, multipliers: (typeof dual.ofRows)[number]): void {
    for (const { column: multiplier, side } of multipliers) pairs.push({ column, side, multiplier });
  }
  own.forEach((column, place) => {
    if (lower[place] < upper[place]) pair(column, dual.ofColumns[place]);
  });
  for (const [place, row] of rows.entries()) {
    if (row.lower === row.upper) {
      builder.add(row);
      continue;
    }
    const activity = builder.addColumn({ lower: row.lower, upper: row.upper });
    builder.addRow([...termsOf(row), [activity, -1]], 0, 0);
    pair(activity, dual.ofRows[place]);
  }
  return { builder, pairs };
}

/**
 * The optimistic game whose optimum is that of a pessimistic one without coupling rows (Zeng, 2020). The leader also
 * picks a feasible ȳ, in new last columns, and the follower maximizes the leader's cost over its rows and c·y <= c·ȳ.
 */
export function asOptimistic(game: Game): Game {
  if (game.attitude === "optimistic" || alignment(game) !== undefined) return game;
  const { program, isFollowerColumn, followerCosts, followerRows } = game;
  const builder = new ProgramBuilder(program);
  const copies = Array.from(isFollowerColumn, (flag, column) =>
    flag ? builder.addColumn({ lower: program.lower[column], upper: program.upper[column] }) : column,
  );
  const copied = followerRows
    .map((index) => rowOf(program, index))
    .map((row) => builder.add({ ...row, indices: Array.from(row.indices, (column) => copies[column]) }));
  const cost = termsOf(rowOfCosts(followerCosts));
  const noWorse = [...cost, ...cost.map(([column, value]): Term => [copies[column], -value])];
  const added = cost.length > 0 ? [builder.addRow(noWorse, -Infinity, 0)] : [];
  const { columnCount } = builder;
  const spite = sharpened(leaderCostsOn(game));
  return {
    ...game,
    program: builder.build(),
    isFollowerColumn: Uint8Array.from({ length: columnCount }, (_, column) => isFollowerColumn[column] ?? 0),
    followerCosts: Float64Array.from({ length: columnCount }, (_, column) => 0 - (spite[column] ?? 0)),
    followerRows: [...followerRows, ...added],
    leaderRows: [...game.leaderRows, ...copied],
    linking: [...game.linking, ...cost.map(([column]) => copies[column])],
    attitude: "optimistic",
  };
}
