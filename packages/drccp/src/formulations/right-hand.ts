import type { ProgramBuilder, Term } from "@io/core-lp/kit";
import { addCountRow, NO_COLUMN, weightedTerms } from "./allowance";
import type { RightHandBlock, RightHandRow } from "./right-hand-block";
import { type Limits, limitsOf } from "./right-hand-limits";
import { addFailureCosts, addRightHandColumns, type RightHandColumns, TailRows } from "./right-hand-rows";
import { addAtLeast } from "./slacks";

// The tightest exact rows of a right-hand block: (20) of Ho-Nguyen, Kılınç-Karzan, Küçükyavuz and Lee, within limits.
// The symbols are those of `right-hand-rows.ts`. All that is added holds if t is the least that works, r[i] is
// (t - distance[i])⁺, and z marks just the samples that fail.
//
//   t, u[p] and level[p] within their limits
//   r[i] >= (the least t) · z[i]
//   Σ weight[i] · z[i] <= risk - radius / t                      by tangents, since each failure costs t in (5c)
//   relief[i, p] = excess[i, p] - floor[p]
//   level[p] + Σ (step down to the next excess) · z[i] >= the largest excess       the full mixing inequality
//
// A sample below every floor cannot fail, and gets no binary. At a large radius none is left.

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

/** How many pieces the range of t is cut into, for the tangents. */
const TANGENT_PIECES = 8;

function addShareOfFailures(
  builder: ProgramBuilder,
  block: RightHandBlock,
  columns: RightHandColumns,
  limits: Limits,
): void {
  const { risk, radius, allowance } = block;
  const count = allowance.weights.length;
  const terms = weightedTerms(columns.failing, allowance.weights, count);
  if (radius === 0 || terms.length === 0) return;
  const [least, most] = limits.threshold;
  const failed = builder.addColumn({ upper: count * Math.max(0, risk - radius / most) });
  builder.addRow([...terms, [failed, -1]], 0, 0);
  for (let piece = 0; piece <= TANGENT_PIECES; piece++) {
    const at = least * (most / least) ** (piece / TANGENT_PIECES);
    // The row is stated in the unit of t, so that the engine's tolerance means the same however small the radius is.
    builder.addRow(
      [
        [columns.threshold, 1],
        [failed, -(at * at) / (count * radius)],
      ],
      at * (2 - (at * risk) / radius),
      Infinity,
    );
  }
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
  addShareOfFailures(builder, block, columns, limits);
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
  const { floors } = limitsOf(block);
  for (const [index, { level }] of block.rows.entries()) addAtLeast(builder, level, [], floors[index]);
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
