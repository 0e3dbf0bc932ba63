import { bisect, type ProgramBuilder, type Term } from "@io/core-lp/kit";
import { addCountRow, NO_COLUMN } from "./allowance";
import { largestExcess, type RightHandBlock, type RightHandRow, widestTail } from "./right-hand-block";
import { addFailureCosts, addRightHandColumns, type RightHandColumns, TailRows } from "./right-hand-rows";
import { addAtLeast } from "./slacks";

// The tightest exact rows of a right-hand block: (20) of Ho-Nguyen, Kılınç-Karzan, Küçükyavuz and Lee, within limits.
// The symbols are those of `right-hand-rows.ts`. All that is added holds if t is the least that works, r[i] is
// (t - distance[i])⁺, and z marks just the samples that fail.
//
//   radius / risk <= t <= radius / risk + the largest excess     a larger t needs a sample nearer than radius / risk
//   t <= radius / (risk - allowance)                             (5c) rises at least that fast until it is met
//   r[i] >= (the least t) · z[i]
//   level[p] >= floor[p]                                         what the row would need if it were alone
//   relief[i, p] = (excess[i, p] - floor[p])⁺
//   level[p] + Σ (step down to the next excess) · z[i] >= the largest excess       the full mixing inequality
//
// A sample below every floor cannot fail, and gets no binary. At a large radius none is left.

/** What is known of the plans that matter. */
export interface Limits {
  readonly threshold: readonly [least: number, most: number];
  /** By row, the least level. */
  readonly floors: readonly number[];
  /** By row, the least reserve. */
  readonly reserves: readonly number[];
}

/** The least level at which one row alone is safe. The weight of the risk that its tail lacks lies at excess 0. */
export function ownFloor({ risk, radius, allowance }: RightHandBlock, row: RightHandRow): number {
  if (radius === 0) return 0;
  const { weights } = allowance;
  const { excess, tail } = row;
  const isSafe = (level: number): boolean => {
    let cost = risk * level;
    for (const sample of tail) cost -= weights[sample] * Math.min(level, excess[sample]);
    return cost >= radius;
  };
  return bisect(isSafe, 0, radius / risk + largestExcess(row));
}

/** The limits that hold for every safe plan. */
export function limitsOf(block: RightHandBlock): Limits {
  const { risk, radius, allowance, rows } = block;
  const least = radius / risk;
  const most = radius === 0 ? 0 : Math.min(least + widestTail(block), radius / Math.max(0, risk - allowance.weight));
  return {
    threshold: [least, Math.max(least, most)],
    floors: rows.map((row) => ownFloor(block, row)),
    reserves: rows.map(() => 0),
  };
}

export interface RightHandRows {
  readonly columns: RightHandColumns;
  /** None of these is in the program yet. */
  readonly tails: TailRows;
}

function addMixing(
  builder: ProgramBuilder,
  { excess, tail }: RightHandRow,
  level: Term[],
  failing: Int32Array,
  floor: number,
): void {
  const above = tail.filter((sample) => excess[sample] > floor);
  if (above.length > 0) {
    const steps = above.map(
      (sample, rank): Term => [failing[sample], excess[sample] - (excess[above[rank + 1]] ?? floor)],
    );
    builder.addRow([...level, ...steps], excess[above[0]], Infinity);
  }
  builder.addRow(level, floor, Infinity);
}

/** Adds all but the rows (20c). `extraRadius` is a term that is added to the radius. */
export function startRightHand(
  builder: ProgramBuilder,
  block: RightHandBlock,
  limits: Limits,
  extraRadius?: Term,
): RightHandRows {
  const { threshold, floors, reserves } = limits;
  const samples = block.rows.map(({ excess, tail }, row) =>
    tail.filter((sample) => excess[sample] > Math.min(reserves[row], floors[row])),
  );
  const [matters, mayFail] = [new Set<number>(), new Set<number>()];
  samples.forEach((tail, row) => {
    for (const sample of tail) {
      matters.add(sample);
      if (block.rows[row].excess[sample] > floors[row]) mayFail.add(sample);
    }
  });
  const columns = addRightHandColumns(builder, block, {
    threshold,
    leastReserve: (row) => reserves[row],
    matters: (sample) => matters.has(sample),
    mayFail: (sample) => mayFail.has(sample),
    extraRadius,
  });
  addFailureCosts(builder, columns, threshold[1], threshold[0]);
  addCountRow(builder, columns.failing, block.allowance);
  for (const [index, row] of block.rows.entries()) {
    addMixing(
      builder,
      row,
      [
        [columns.reserves[index], 1],
        [columns.threshold, 1],
      ],
      columns.failing,
      floors[index],
    );
  }
  return { columns, tails: new TailRows(block, columns, { samples, floors }) };
}

/** Makes each row safe on its own. For a block of one row, that is all. */
export function addFloors(builder: ProgramBuilder, block: RightHandBlock): void {
  for (const row of block.rows) addAtLeast(builder, row.level, [], ownFloor(block, row));
}

/** Adds the whole block, and returns each sample's binary, or `NO_COLUMN`. It needs no bound on any variable. */
export function addRightHand(builder: ProgramBuilder, block: RightHandBlock): Int32Array {
  if (block.rows.length === 1) {
    addFloors(builder, block);
    return new Int32Array(block.allowance.weights.length).fill(NO_COLUMN);
  }
  const { columns, tails } = startRightHand(builder, block, limitsOf(block));
  for (const row of tails.extend(() => Infinity)) builder.add(row);
  return columns.failing;
}
