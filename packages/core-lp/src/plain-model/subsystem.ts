import type { Program, Region } from "../model/program";

/** A row, or one side of a column's bounds. */
export interface Requirement {
  readonly of: "row" | "lower" | "upper";
  readonly index: number;
}

/** A region with only these requirements and its integrality, and with no costs. */
export function subsystem(region: Region, requirements: readonly Requirement[]): Program {
  const open = (like: Float64Array, infinity: number): Float64Array => new Float64Array(like.length).fill(infinity);
  const kept = {
    lower: open(region.lower, -Infinity),
    upper: open(region.upper, Infinity),
    rowLower: open(region.rowLower, -Infinity),
    rowUpper: open(region.rowUpper, Infinity),
  };
  for (const { of, index } of requirements) {
    for (const side of of === "row" ? (["rowLower", "rowUpper"] as const) : [of])
      kept[side][index] = region[side][index];
  }
  return { ...kept, costs: new Float64Array(region.lower.length), integer: region.integer, rows: region.rows };
}
