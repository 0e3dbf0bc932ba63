import { largestMagnitude, type Term, TOLERANCES, typicalMagnitude } from "@io/core-lp/kit";
import type { Reply } from "../scenarios/responder";
import type { PlanTerms, System, SystemRow } from "./system";

// Units in which a system's numbers are near 1, whatever the user's were. The solvers' tolerances then mean the same
// in every problem, and so does the constant of the MILP.

export interface Units {
  /** Of the follower's variables. */
  readonly quantity: number;
  /** Of each level's costs, per unit of those. */
  readonly follower: number;
  readonly leader: number;
}

type AnyRow = SystemRow & { readonly byPlan?: PlanTerms };

const sizeOfSide = ({ side, byPlan }: AnyRow): number =>
  largestMagnitude([side, ...(byPlan?.values() ?? [])].map(largestMagnitude));

/** A row's largest coefficient, or without any the size of its side. */
const sizeOfRow = (row: AnyRow): number =>
  largestMagnitude(row.terms.map(([, value]) => value)) || sizeOfSide(row) || 1;

/** The median of the sizes that are not 0, if there are any. */
function middleOf(sizes: Float64Array): number {
  const sorted = sizes.filter(Boolean).sort();
  return sorted[(sorted.length - 1) >> 1] ?? 0;
}

/** A side is taken to be no less than this share of a typical one. */
const NARROWEST_SIDE = 1e-9;

/** The least side, per unit of its row's largest coefficient. Most sides may be bounds that are never reached. */
export function quantityOf(rows: readonly AnyRow[]): number {
  const sides = Float64Array.from(rows, (row) => (row.terms.length > 0 ? sizeOfSide(row) / sizeOfRow(row) : 0));
  const [least = 1] = sides.filter(Boolean).sort();
  return Math.max(least, NARROWEST_SIDE * typicalMagnitude(sides));
}

/** Responses, where some are known, say better than the sides how large the follower's variables are. */
export function unitsOf(systems: readonly System[], replies: readonly Reply[] = []): Units {
  const amount = middleOf(Float64Array.from(replies, ({ response }) => largestMagnitude(response)));
  const ofSides = quantityOf(systems.flatMap(({ rows }) => rows));
  const quantity = amount > TOLERANCES.noise * ofSides ? amount : ofSides;
  const [theirs, ours] = (["followerCost", "leaderCost"] as const).map((key) =>
    Float64Array.from(systems.flatMap(({ columns }) => columns.map((column) => largestMagnitude(column[key])))),
  );
  const [follower, leader] = [theirs, ours].map(middleOf);
  const own = largestMagnitude(systems.map((system) => largestMagnitude(system.own)));
  return { quantity, follower: follower || 1, leader: leader || own / quantity || 1 };
}

/** The unit of the leader's objective. */
export const moneyOf = ({ leader, quantity }: Units): number => leader * quantity;

/** The size of the terms in a plan's cost. Where its replies cost nothing, it is what a small response would. */
export function sizeOfCosts({ columns, rows, own }: System, replies: readonly Reply[]): number {
  const sizes = middleOf(Float64Array.from(replies, ({ size }) => size));
  const rate = typicalMagnitude(Float64Array.from(columns, ({ leaderCost }) => largestMagnitude(leaderCost)));
  return Math.max(sizes, largestMagnitude(own)) || rate * quantityOf(rows) || TOLERANCES.noise;
}

/** A row whose side is over so many typical ones is scaled down by the rest, so that its price is found as finely. */
const WIDEST_SIDE = 100;

/** By what a row's side is divided. */
export function unitOfSide(row: AnyRow, { quantity }: Pick<Units, "quantity">): number {
  if (row.terms.length === 0) return sizeOfRow(row);
  // A side that the plan can change may be tight under one plan, however wide it is under another.
  return Math.max(sizeOfRow(row) * quantity, row.byPlan?.size ? 0 : sizeOfSide(row) / WIDEST_SIDE);
}

/** A column that costs over so many typical ones, as a penalty does, is measured more finely by the rest. */
const DEAREST_COLUMN = 100;

/** By column, its unit as a share of `quantity`. */
export const sharesOf = ({ columns }: System, { follower, leader }: Units): number[] =>
  columns.map(({ followerCost, leaderCost }) =>
    Math.min(
      1,
      DEAREST_COLUMN / Math.max(largestMagnitude(followerCost) / follower, largestMagnitude(leaderCost) / leader),
    ),
  );

/** The system whose columns are those of this one, each over its share. */
export function inShares(system: System, shares: readonly number[]): System {
  return {
    ...system,
    columns: system.columns.map((column, at) => ({
      ...column,
      followerCost: over(column.followerCost, 1 / shares[at]),
      leaderCost: over(column.leaderCost, 1 / shares[at]),
    })),
    rows: system.rows.map((row) => ({ ...row, terms: row.terms.map(([at, value]): Term => [at, value * shares[at]]) })),
  };
}

/** A row whose side is over so many typical responses is seldom more than a way to write "no limit". */
const FAR_SIDE = 1e4;

export const isFar = (row: SystemRow, { quantity }: Units): boolean =>
  !row.isEquation && row.terms.length > 0 && row.side[0] > FAR_SIDE * quantity * sizeOfRow(row);

const mapTerms = (terms: PlanTerms, change: (vector: Float64Array) => Float64Array): PlanTerms =>
  new Map(Array.from(terms, ([column, vector]) => [column, change(vector)]));

const over = (vector: Float64Array, unit: number): Float64Array => vector.map((entry) => entry / unit);

export function rowsInUnits(rows: readonly AnyRow[], units: Pick<Units, "quantity">): System["rows"] {
  return rows.map((row) => {
    const unit = unitOfSide(row, units);
    return {
      ...row,
      terms: row.terms.map(([column, value]): Term => [column, (value * units.quantity) / unit]),
      side: over(row.side, unit),
      byPlan: mapTerms(row.byPlan ?? new Map(), (vector) => over(vector, unit)),
    };
  });
}

export function inUnits({ columns, rows, own, ownByPlan }: System, units: Units): System {
  return {
    columns: columns.map((column) => ({
      ...column,
      followerCost: over(column.followerCost, units.follower),
      leaderCost: over(column.leaderCost, units.leader),
    })),
    rows: rowsInUnits(rows, units),
    own: over(own, moneyOf(units)),
    ownByPlan: mapTerms(ownByPlan, (vector) => over(vector, moneyOf(units))),
  };
}
