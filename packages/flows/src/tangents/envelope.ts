import type { Line } from "@io/core-lp/kit";
import { crossingOf } from "../network/best-flow";

/** The range of flows over which one line is the least. */
export interface Piece {
  readonly slope: number;
  readonly start: number;
  readonly end: number;
}

/** The pieces of the least of some lines, whose slopes fall, from left to right between two bounds. */
export function piecesOf(lines: readonly Line[], lower: number, capacity: number): Piece[] {
  const kept: Line[] = [];
  const starts: number[] = [];
  for (const line of lines) {
    let start = lower;
    for (let last = kept.length - 1; last >= 0; last--) {
      const crossing = crossingOf(kept[last], line);
      if (crossing > starts[last]) {
        start = crossing;
        break;
      }
      kept.pop();
      starts.pop();
    }
    if (start >= capacity) continue;
    kept.push(line);
    starts.push(start);
  }
  return kept.map(({ slope }, index) => ({
    slope,
    start: starts[index],
    end: index + 1 < starts.length ? starts[index + 1] : capacity,
  }));
}

/** The least of some lines at a flow. */
export const leastAt = (lines: readonly Line[], flow: number): number =>
  lines.reduce((least, { slope, intercept }) => Math.min(least, intercept + slope * flow), Infinity);
