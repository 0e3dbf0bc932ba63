import { type Layout, orderOfTriangle } from "./layout";

// Scales for rows and columns that bring the coefficients near 1. A scaling must leave each cone what it is, so every
// row's scale is the product of two factors: the same one twice for a linear row or a whole second-order cone, and
// those of its row and column for an entry of a matrix. A rotated cone is scaled as a matrix of order 2.
//
// Geometric means come first, since they undo any change of units. Ruiz's passes on the largest entries follow.

const MEAN_PASSES = 8;
const LARGEST_PASSES = 3;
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

/** `sides` is b, which counts as one more column, except where it only caps a row and may stand for no limit. */
export function equilibrate(layout: Layout, sides: Float64Array): Scales {
  const { starts, indices, values } = layout.matrix;
  const { left, right, count } = factorsOf(layout);
  const width = layout.columns.length;
  const isBound = (row: number): boolean => row < layout.sides.length && starts[row + 1] - starts[row] === 1;

  // A bound can take any scale, so it says nothing about its column.
  const entryRows: number[] = [];
  const entryColumns: number[] = [];
  const logs: number[] = [];
  const addEntry = (row: number, column: number, value: number): void => {
    entryRows.push(row);
    entryColumns.push(column);
    logs.push(Math.log2(Math.abs(value)));
  };
  for (let row = 0; row < sides.length; row++) {
    if (isBound(row)) continue;
    for (let at = starts[row]; at < starts[row + 1]; at++) addEntry(row, indices[at], values[at]);
    const isInequality = row >= layout.equalities && row < layout.sides.length;
    if (isInequality ? sides[row] < 0 : sides[row] !== 0) addEntry(row, width, sides[row]);
  }

  const factorLogs = new Float64Array(count);
  const columnLogs = new Float64Array(width + 1);
  const sums = new Float64Array(Math.max(count, width + 1));
  const totals = new Float64Array(sums.length);
  const scaledLog = (entry: number): number =>
    logs[entry] +
    factorLogs[left[entryRows[entry]]] +
    factorLogs[right[entryRows[entry]]] +
    columnLogs[entryColumns[entry]];
  const addToMean = (at: number, log: number): void => {
    const weight = log < -OUTLIER ? (OUTLIER / log) ** 2 : 1;
    sums[at] += weight * log;
    totals[at] += weight;
  };
  const addToLargest = (at: number, log: number): void => {
    if (totals[at] === 0 || log > sums[at]) sums[at] = log;
    totals[at] = 1;
  };
  const shift = (scales: Float64Array, share: number): void => {
    for (let at = 0; at < scales.length; at++) if (totals[at] > 0) scales[at] -= (share * sums[at]) / totals[at];
    sums.fill(0);
    totals.fill(0);
  };
  for (let pass = 0; pass < MEAN_PASSES + LARGEST_PASSES; pass++) {
    const add = pass < MEAN_PASSES ? addToMean : addToLargest;
    const share = pass < MEAN_PASSES ? 1 : 0.5;
    for (let entry = 0; entry < logs.length; entry++) {
      const log = scaledLog(entry);
      add(left[entryRows[entry]], log);
      add(right[entryRows[entry]], log);
    }
    shift(factorLogs, share / 2);
    for (let entry = 0; entry < logs.length; entry++) add(entryColumns[entry], scaledLog(entry));
    shift(columnLogs, share);
  }

  const columns = columnLogs.subarray(0, width).map((log) => 2 ** log);
  const rows = sides.map((_, row) =>
    isBound(row)
      ? 1 / Math.abs(values[starts[row]] * columns[indices[starts[row]]])
      : 2 ** (factorLogs[left[row]] + factorLogs[right[row]]),
  );
  return { rows, columns };
}
