import { type Program, type Row, rowOf, stackRows, type Term, TOLERANCES } from "@io/core-lp/kit";
import { alignment } from "../../costs";
import type { Game } from "../../game";
import { partOf } from "../../rows";

/** A binary of the leader that forces an item to 0 when it has the value `at`. */
export interface Ban {
  readonly column: number;
  readonly at: 0 | 1;
}

/** `weight` times the ban's indicator, as terms and a constant. */
export const indicator = ({ column, at }: Ban, weight: number): [term: Term, constant: number] =>
  at === 1 ? [[column, weight], 0] : [[column, -weight], weight];

/** How far a decision, which may be fractional, bans an item. It can pass 1. */
export const bannedShare = (bans: readonly Ban[] | undefined, decision: Float64Array): number =>
  bans?.reduce((sum, { column, at }) => sum + (at === 1 ? decision[column] : 1 - decision[column]), 0) ?? 0;

/** A game in which the leader only bans items, the objectives are opposed, and the follower can drop any item. */
export interface Interdiction {
  /** The follower's problem when nothing is banned, over all of the game's columns. The leader's are fixed at 0. */
  readonly packing: Program;
  /** By the follower's column. */
  readonly bans: ReadonlyMap<number, readonly Ban[]>;
  /** What each unit of the follower's profit, the negative of its cost, costs the leader. */
  readonly harm: number;
}

/** Reads a row over one item and one binary as a ban, with the item's upper bound when it is not banned. */
function readBan(row: Row, { program, isFollowerColumn }: Game): (Ban & { item: number; most: number }) | undefined {
  const [own, linked] = [partOf(row, isFollowerColumn, "follower"), partOf(row, isFollowerColumn, "leader")];
  if (own.values.length !== 1 || linked.values.length !== 1) return undefined;
  const [item, column] = [own.indices[0], linked.indices[0]];
  if (program.lower[item] !== 0 || program.lower[column] < 0 || program.upper[column] > 1) return undefined;
  const ranges = [0, 1].map((value) => {
    const ends = [row.lower, row.upper].map((side) => (side - linked.values[0] * value) / own.values[0]);
    const [least, most] = [Math.min(...ends), Math.max(...ends)];
    return { least, most: program.integer[item] ? Math.floor(most + TOLERANCES.noise) : most };
  });
  if (ranges.some(({ least, most }) => least > 0 || most < 0)) return undefined;
  const at = ranges[1].most === 0 ? 1 : 0;
  return ranges[at].most === 0 ? { item, column, at, most: ranges[1 - at].most } : undefined;
}

export function detectInterdiction(game: Game): Interdiction | undefined {
  const { program, isFollowerColumn, followerCosts } = game;
  const harm = -(alignment(game) ?? 0);
  const isCostBounded = (cost: number, column: number): boolean =>
    isFollowerColumn[column] === 1 || cost === 0 || Number.isFinite((cost > 0 ? program.lower : program.upper)[column]);
  if (harm <= 0 || game.couplingRows.length > 0 || !program.costs.every(isCostBounded)) return undefined;
  const [lower, upper] = [program.lower, program.upper].map((bounds) =>
    bounds.map((bound, column) => (isFollowerColumn[column] ? bound : 0)),
  );
  const bans = new Map<number, Ban[]>();
  const rows: Row[] = [];
  for (const row of game.followerRows.map((index) => rowOf(program, index))) {
    if (partOf(row, isFollowerColumn, "leader").values.length === 0) {
      rows.push(row);
      continue;
    }
    const ban = readBan(row, game);
    if (!ban) return undefined;
    bans.set(ban.item, [...(bans.get(ban.item) ?? []), { column: ban.column, at: ban.at }]);
    upper[ban.item] = Math.min(upper[ban.item], ban.most);
  }
  const allowsDropping = ({ indices, values, lower: least, upper: most }: Row): boolean =>
    Array.from(values).every(
      (value, entry) => !bans.has(indices[entry]) || value === 0 || !Number.isFinite(value > 0 ? least : most),
    );
  if (bans.size === 0 || !rows.every(allowsDropping)) return undefined;
  // An item that profits nothing is never needed.
  for (const item of bans.keys()) if (followerCosts[item] >= 0) upper[item] = Math.min(upper[item], 0);
  const integer = program.integer.map((flag, column) => flag & isFollowerColumn[column]);
  return { packing: { costs: followerCosts, lower, upper, integer, ...stackRows(rows) }, bans, harm };
}
