import { type Row, rowFromTerms, type Term } from "@io/core-lp/kit";

/** The row that rules out these values of some binary columns, and nothing else. */
export function noGood(values: readonly Term[]): Row {
  const ones = values.filter(([, value]) => value === 1).length;
  return rowFromTerms(
    values.map(([column, value]): Term => [column, value === 1 ? -1 : 1]),
    1 - ones,
    Infinity,
  );
}
