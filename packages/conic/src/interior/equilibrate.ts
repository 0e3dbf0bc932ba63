import { type Layout, orderOfTriangle } from "./layout";

// Scales for rows and columns that bring the coefficients near 1. A scaling must leave each cone what it is, so every
// row's scale is the product of two factors: the same one twice for a linear row or a whole second-order cone, and
// those of its row and column for an entry of a matrix. A rotated cone is scaled as a matrix of order 2.
//
// Geometric means come first, since they undo any change of units. Ruiz's passes on the largest entries follow.

const MOST_PASSES = { mean: 12, largest: 3 };
/** The passes end once no scale changes by this many powers of two. */
const SETTLED = 0.5;
/** An entry this many powers of two below the others counts for less and less, so that noise decides nothing. */
const OUTLIER = 4;

export interface Scales {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
}

/** The two factors of each row. */
function factorsOf({ sides, spans, weights }: Layout): { left: Int32Array; right: Int32Array; count: number } {
  const left = new Int32Array(weights.length);
  const right = new Int32Array(weights.length);
  let count = 0;
  for (; count < sides.length; count++) left[count] = right[count] = count;
  for (const { kind, from, size } of spans) {
    left.fill(count, from, from + size);
    right.fill(kind === "rotated" ? count + 1 : count, from, from + size);
    if (kind === "second-order") count++;
    else if (kind === "rotated") {
      right[from] = count;
      left[from + 1] = count + 1;
      count += 2;
    } else {
      const order = orderOfTriangle(size);
      for (let i = 0, row = from; i < order; i++) {
        for (let j = 0; j <= i; j++, row++) {
          left[row] = count + i;
          right[row] = count + j;
        }
      }
      count += order;
    }
  }
  return { left, right, count };
}

/** The sizes of a matrix's entries as powers of two, and the scales found for them so far. */
class Balance {
  readonly factorLogs: Float64Array;
  readonly columnLogs: Float64Array;
  readonly #left: Int32Array;
  readonly #right: Int32Array;
  readonly #columns: Int32Array;
  readonly #logs: Float64Array;
  readonly #sums: Float64Array;
  readonly #totals: Float64Array;
  #entries = 0;

  constructor(factors: number, columns: number, mostEntries: number) {
    this.factorLogs = new Float64Array(factors);
    this.columnLogs = new Float64Array(columns);
    this.#left = new Int32Array(mostEntries);
    this.#right = new Int32Array(mostEntries);
    this.#columns = new Int32Array(mostEntries);
    this.#logs = new Float64Array(mostEntries);
    this.#sums = new Float64Array(Math.max(factors, columns));
    this.#totals = new Float64Array(Math.max(factors, columns));
  }

  add(left: number, right: number, column: number, value: number): void {
    this.#left[this.#entries] = left;
    this.#right[this.#entries] = right;
    this.#columns[this.#entries] = column;
    this.#logs[this.#entries++] = Math.log2(Math.abs(value));
  }

  /** Scales the rows and then the columns in turn, until that changes little. */
  settle(by: "mean" | "largest"): void {
    const share = by === "mean" ? 1 : 0.5;
    for (let pass = 0; pass < MOST_PASSES[by]; pass++) {
      this.#gather(this.#left, this.#right, by === "mean");
      const rowChange = 2 * this.#shift(this.factorLogs, share / 2);
      this.#gather(this.#columns, this.#columns, by === "mean");
      if (Math.max(rowChange, this.#shift(this.columnLogs, share)) < SETTLED) return;
    }
  }

  /** Gives each scaled entry to its two owners, for their mean or their largest. */
  #gather(owners: Int32Array, others: Int32Array, isMean: boolean): void {
    const { factorLogs, columnLogs } = this;
    const sums = this.#sums.fill(isMean ? 0 : -Infinity);
    const totals = this.#totals.fill(0);
    for (let at = 0; at < this.#entries; at++) {
      const log =
        this.#logs[at] + factorLogs[this.#left[at]] + factorLogs[this.#right[at]] + columnLogs[this.#columns[at]];
      const weight = log < -OUTLIER ? (OUTLIER * OUTLIER) / (log * log) : 1;
      const other = others[at];
      for (let owner = owners[at]; ; owner = other) {
        if (isMean) sums[owner] += weight * log;
        else if (log > sums[owner]) sums[owner] = log;
        totals[owner] = isMean ? totals[owner] + weight : 1;
        if (owner === other) break;
      }
    }
  }

  /** Takes a share of what was gathered off each scale, and returns the largest change. */
  #shift(scales: Float64Array, share: number): number {
    let largest = 0;
    for (let at = 0; at < scales.length; at++) {
      const change = this.#totals[at] > 0 ? (share * this.#sums[at]) / this.#totals[at] : 0;
      scales[at] -= change;
      largest = Math.max(largest, Math.abs(change));
    }
    return largest;
  }
}

/** `sides` is b, which counts as one more column, except where it only caps a row and may stand for no limit. */
export function equilibrate(layout: Layout, sides: Float64Array): Scales {
  const { starts, indices, values } = layout.matrix;
  const { left, right, count } = factorsOf(layout);
  const width = layout.columns.length;
  // A bound can take any scale, so it says nothing about its column.
  const isBound = (row: number): boolean => row < layout.sides.length && starts[row + 1] - starts[row] === 1;

  const balance = new Balance(count, width + 1, values.length + sides.length);
  for (let row = 0; row < sides.length; row++) {
    if (isBound(row)) continue;
    for (let at = starts[row]; at < starts[row + 1]; at++) balance.add(left[row], right[row], indices[at], values[at]);
    const isInequality = row >= layout.equalities && row < layout.sides.length;
    if (isInequality ? sides[row] < 0 : sides[row] !== 0) balance.add(left[row], right[row], width, sides[row]);
  }
  balance.settle("mean");
  balance.settle("largest");

  const columns = balance.columnLogs.subarray(0, width).map((log) => Math.exp(Math.LN2 * log));
  const factors = balance.factorLogs.map((log) => Math.exp(Math.LN2 * log));
  const rows = new Float64Array(sides.length);
  for (let row = 0; row < rows.length; row++) {
    rows[row] = isBound(row)
      ? 1 / Math.abs(values[starts[row]] * columns[indices[starts[row]]])
      : factors[left[row]] * factors[right[row]];
  }
  return { rows, columns };
}
