import type { Box } from "@io/core-lp/kit";
import type { Master } from "./formulate";
import type { Split } from "./formulation";

/** The most slices of all blocks together, and the least ratio between the ends of one. */
const SLICES = { most: 10, ratio: 1.4 };

export function halves({ lower, upper }: Box, { column, at }: Pick<Split, "column" | "at">): Box[] {
  return [
    { lower, upper: upper.with(column, at) },
    { lower: lower.with(column, at), upper },
  ];
}

/** Boxes that cover the master's. A range that begins at 0 has no ratio, and stays whole. */
export function slicesOf({ program, formulations }: Master): Box[] {
  const { lower, upper } = program;
  const columns = formulations.flatMap(({ sliced }) => (sliced !== undefined && lower[sliced] > 0 ? sliced : []));
  let boxes: Box[] = [{ lower, upper }];
  for (const column of columns) {
    const whole = upper[column] / lower[column];
    const count = Math.floor(
      Math.min(SLICES.most ** (1 / columns.length), Math.log(whole) / Math.log(SLICES.ratio) + 1),
    );
    boxes = boxes.flatMap((box) => {
      const parts = [box];
      for (let end = 1; end < count; end++) {
        parts.splice(-1, 1, ...halves(parts[end - 1], { column, at: lower[column] * whole ** (end / count) }));
      }
      return parts;
    });
  }
  return boxes;
}

/** The split whose shortfall is worth most. A risk without a price may be tied to any other, so it gets the highest. */
export function costliest(splits: readonly Split[], { program: { costs } }: Master): Split | undefined {
  const highest = splits.reduce((most, { risk }) => Math.max(most, costs[risk]), 0) || 1;
  const worth = ({ risk, shortfall }: Split): number => shortfall * (costs[risk] > 0 ? costs[risk] : highest);
  return splits.toSorted((a, b) => worth(b) - worth(a)).at(0);
}
