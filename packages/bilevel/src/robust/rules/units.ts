import { largestMagnitude, type Term, typicalMagnitude } from "@io/core-lp/kit";
import { mapTerms, type PlanTerms, type System, type SystemRow } from "./system";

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
export const sizeOfRow = (row: AnyRow): number =>
  largestMagnitude(row.terms.map(([, value]) => value)) || sizeOfSide(row) || 1;

/** A typical side, per unit of its row's largest coefficient. */
export const quantityOf = (rows: readonly AnyRow[]): number =>
  typicalMagnitude(Float64Array.from(rows, (row) => (row.terms.length > 0 ? sizeOfSide(row) / sizeOfRow(row) : 0))) ||
  1;

export function unitsOf(systems: readonly System[]): Units {
  const quantity = quantityOf(systems.flatMap(({ rows }) => rows));
  const [follower, leader] = (["followerCost", "leaderCost"] as const).map((key) =>
    largestMagnitude(systems.flatMap(({ columns }) => columns.map((column) => largestMagnitude(column[key])))),
  );
  const own = largestMagnitude(systems.map((system) => largestMagnitude(system.own)));
  return { quantity, follower: follower || 1, leader: leader || own / quantity || 1 };
}

/** The unit of the leader's objective. */
export const moneyOf = ({ leader, quantity }: Units): number => leader * quantity;

/** The size below which two of a plan's guarantees are compared absolutely. */
export const sizeOfCosts = (system: System): number =>
  largestMagnitude(system.own) +
  typicalMagnitude(Float64Array.from(system.columns, ({ leaderCost }) => largestMagnitude(leaderCost))) *
    quantityOf(system.rows);

/** By what a row's side is divided. */
export const unitOfSide = (row: AnyRow, { quantity }: Pick<Units, "quantity">): number =>
  sizeOfRow(row) * (row.terms.length > 0 ? quantity : 1);

const over = (vector: Float64Array, unit: number): Float64Array => vector.map((entry) => entry / unit);

export function rowsInUnits(rows: readonly AnyRow[], units: Pick<Units, "quantity">): System["rows"] {
  return rows.map((row) => {
    const [size, unit] = [sizeOfRow(row), unitOfSide(row, units)];
    return {
      ...row,
      terms: row.terms.map(([column, value]): Term => [column, value / size]),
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
