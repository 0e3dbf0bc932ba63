import { type Program, rowOf, TOLERANCES } from "@io/core-lp/kit";

/** A follower with binary items and one row, which limits their weight. */
export interface Knapsack {
  readonly items: readonly number[];
  /** By column. */
  readonly weights: Float64Array;
  readonly capacity: number;
}

/** Beyond this many steps, the engine's cuts are likely to do better. */
const MOST_STEPS = 200_000;

export function asKnapsack(packing: Program): Knapsack | undefined {
  const { lower, upper, integer } = packing;
  const items = Array.from(lower.keys()).filter((column) => lower[column] !== 0 || upper[column] !== 0);
  if (packing.rowLower.length !== 1) return undefined;
  if (!items.every((item) => integer[item] && lower[item] === 0 && upper[item] === 1)) return undefined;
  const row = rowOf(packing, 0);
  if (Number.isFinite(row.lower) === Number.isFinite(row.upper)) return undefined;
  const [sign, side] = row.upper < Infinity ? [1, row.upper] : [-1, -row.lower];
  const weights = new Float64Array(lower.length);
  for (let entry = 0; entry < row.indices.length; entry++) weights[row.indices[entry]] = sign * row.values[entry];
  if (side < 0 || items.some((item) => weights[item] < 0)) return undefined;
  return { items, weights, capacity: side * (1 + TOLERANCES.arithmetic) };
}

/**
 * The most profitable packing, by depth-first search in the order of profit per weight, bounded by the packing that may
 * split one item (Horowitz and Sahni, 1974). Gives nothing if that takes too long.
 */
export function packKnapsack({ items, weights, capacity }: Knapsack, profits: Float64Array): Float64Array | undefined {
  const order = items
    .filter((item) => profits[item] > 0 && weights[item] <= capacity)
    .sort((one, other) => profits[other] * weights[one] - profits[one] * weights[other]);
  const taken: number[] = [];
  // The profit and the room left before each of `taken`, so that no rounding error builds up.
  const before: number[] = [];
  let best: readonly number[] = [];
  let [highest, profit, room, next] = [0, 0, capacity, 0];
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    let [reach, left, end] = [profit, room, next];
    for (; end < order.length && weights[order[end]] <= left; end++) {
      reach += profits[order[end]];
      left -= weights[order[end]];
    }
    const split = end < order.length ? (profits[order[end]] * left) / weights[order[end]] : 0;
    if (reach + split > highest * (1 + TOLERANCES.arithmetic)) {
      for (; next < end; next++) {
        taken.push(next);
        before.push(profit, room);
        profit += profits[order[next]];
        room -= weights[order[next]];
      }
      if (profit > highest) [highest, best] = [profit, [...taken]];
      if (++next < order.length) continue;
    }
    const last = taken.pop();
    if (last === undefined) {
      const packing = new Float64Array(profits.length);
      for (const place of best) packing[order[place]] = 1;
      return packing;
    }
    [profit, room] = before.splice(-2);
    next = last + 1;
  }
  return undefined;
}
