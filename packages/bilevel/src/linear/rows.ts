import { type Row, rowFromTerms, type Term } from "@io/core-lp/kit";

export const columnsWhere = (flags: Uint8Array, wanted: 0 | 1): number[] =>
  Array.from(flags.keys()).filter((column) => flags[column] === wanted);

export const termsOf = ({ indices, values }: Row): Term[] => Array.from(indices, (column, at) => [column, values[at]]);

/** Costs as a row without sides. */
export const rowOfCosts = (costs: Float64Array): Row => rowFromTerms(costs.entries(), -Infinity, Infinity);

/** The terms of a row on the columns of one level, without sides. */
export function partOf(row: Row, isFollowerColumn: Uint8Array, level: "leader" | "follower"): Row {
  const own = termsOf(row).filter(([column]) => isFollowerColumn[column] === Number(level === "follower"));
  return rowFromTerms(own, -Infinity, Infinity);
}

export function sumAt({ indices, values }: Row, point: Float64Array): number {
  let sum = 0;
  for (let entry = 0; entry < indices.length; entry++) sum += values[entry] * point[indices[entry]];
  return sum;
}
