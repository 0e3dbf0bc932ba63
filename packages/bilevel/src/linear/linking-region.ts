import { type Region, type Row, rowOf, stackRows } from "@io/core-lp/kit";
import type { Game } from "./game";

/** The linking columns alone, in their order, with the rows that hold nothing else. */
export function linkingRegion({ program, linking }: Game): Region {
  const places = new Map(linking.map((column, place) => [column, place]));
  const rows = Array.from(program.rowLower.keys()).flatMap((index): Row[] => {
    const row = rowOf(program, index);
    const indices = Array.from(row.indices, (column) => places.get(column) ?? -1);
    return indices.includes(-1) ? [] : [{ ...row, indices }];
  });
  const [lower, upper] = [program.lower, program.upper].map((bounds) => Float64Array.from(linking, (at) => bounds[at]));
  return { lower, upper, integer: new Uint8Array(linking.length).fill(1), ...stackRows(rows) };
}

/** A point of `linkingRegion` as a decision. */
export function decisionAt({ program, linking }: Game, values: Float64Array): Float64Array {
  const decision = new Float64Array(program.costs.length);
  for (const [place, column] of linking.entries()) decision[column] = values[place];
  return decision;
}
