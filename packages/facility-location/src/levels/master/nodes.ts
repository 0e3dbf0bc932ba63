import type { Box, Branch } from "@io/core-lp/kit";

/** One more bound on a column, after those before it. Side 0 is an upper bound. */
export interface Fixing {
  readonly before: Fixing | undefined;
  readonly column: number;
  readonly side: Branch["side"];
  readonly value: number;
}

export interface Node {
  readonly fixings: Fixing | undefined;
  readonly bound: number;
  /** The split that made it, until it has been solved. */
  readonly branch?: Branch;
}

export function narrow(widest: Box, fixings: Fixing | undefined): Box {
  const [lower, upper] = [widest.lower.slice(), widest.upper.slice()];
  for (let fixing = fixings; fixing; fixing = fixing.before) {
    const { column, side, value } = fixing;
    if (side === 0) upper[column] = Math.min(upper[column], value);
    else lower[column] = Math.max(lower[column], value);
  }
  return { lower, upper };
}
