import { unsupported } from "@io/core-lp/kit";
import { type Graph, minimumDegreeOrder } from "./ordering";

// The shape of a sparse triangular factor. Consecutive columns with the same rows below them form a supernode, which
// is stored as one dense panel, by rows. A panel's first rows are its own columns.

/** A wider panel would not stay in the processor's cache. */
export const WIDEST_PANEL = 48;

/** Two gigabytes of doubles. */
const MOST_FACTOR_ENTRIES = 250_000_000;

export interface Supernodes {
  /** The node that is eliminated at each step. Rows and columns below are numbered by these steps. */
  readonly order: Int32Array;
  /** The first column of each panel, and the size of the matrix last. */
  readonly firstColumns: Int32Array;
  /** The ascending rows of panel `p` lie in `rows` from `rowStarts[p]` up to `rowStarts[p + 1]`. */
  readonly rowStarts: Int32Array;
  readonly rows: Int32Array;
  /** Where each panel's numbers begin, and their count last. */
  readonly valueStarts: Int32Array;
  /** For each panel, triples: an earlier panel, and the range of its rows that are columns of this one. */
  readonly updates: readonly (readonly number[])[];
  /** Where each of the given entries lies among the factor's numbers. */
  readonly places: Int32Array;
}

function graphOf(size: number, first: readonly number[], second: readonly number[]): Graph {
  const starts = new Int32Array(size + 1);
  for (let entry = 0; entry < first.length; entry++) {
    starts[first[entry] + 1]++;
    starts[second[entry] + 1]++;
  }
  for (let node = 0; node < size; node++) starts[node + 1] += starts[node];
  const next = starts.slice();
  const indices = new Int32Array(starts[size]);
  for (let entry = 0; entry < first.length; entry++) {
    indices[next[first[entry]]++] = second[entry];
    indices[next[second[entry]]++] = first[entry];
  }
  const seenBy = new Int32Array(size).fill(-1);
  for (let node = 0, kept = 0, at = 0; node < size; node++) {
    seenBy[node] = node;
    for (; at < next[node]; at++) {
      if (seenBy[indices[at]] === node) continue;
      seenBy[indices[at]] = node;
      indices[kept++] = indices[at];
    }
    starts[node + 1] = kept;
  }
  return { starts, indices };
}

/** Each panel's first column and rows. A column's rows are its own in the matrix and those of its children. */
function findPanels({ starts, indices }: Graph, order: Int32Array, stepOf: Int32Array) {
  const firstColumns: number[] = [];
  const panelRows: Int32Array[] = [];
  const children: (Int32Array[] | undefined)[] = new Array(order.length).fill(undefined);
  const seenBy = new Int32Array(order.length).fill(-1);
  const found = new Int32Array(order.length);
  let entries = 0;
  for (let column = 0; column < order.length; ) {
    let count = 0;
    const first = column;
    const take = (row: number): void => {
      if (row < first || seenBy[row] === first) return;
      seenBy[row] = first;
      found[count++] = row;
    };
    take(first);
    for (let at = starts[order[first]]; at < starts[order[first] + 1]; at++) take(stepOf[indices[at]]);
    for (const child of children[first] ?? []) child.forEach(take);
    const rows = found.slice(0, count).sort();

    const isCovered = (row: number): boolean => row < first || seenBy[row] === first;
    const fits = (next: number): boolean => {
      for (let at = starts[order[next]]; at < starts[order[next] + 1]; at++) {
        if (!isCovered(stepOf[indices[at]])) return false;
      }
      return children[next]?.every((child) => child.every(isCovered)) ?? true;
    };
    do column++;
    while (column - first < WIDEST_PANEL && rows[column - first] === column && fits(column));

    entries += count * (column - first);
    if (entries > MOST_FACTOR_ENTRIES)
      throw unsupported("the cones link too many variables to fit in memory; use fewer or smaller cones");
    firstColumns.push(first);
    panelRows.push(rows);
    const below = rows.subarray(column - first);
    if (below.length === 0) continue;
    children[below[0]] ??= [];
    children[below[0]]?.push(below);
  }
  return { firstColumns: Int32Array.from([...firstColumns, order.length]), panelRows };
}

/** Orders a symmetric matrix with entries at `(first[k], second[k])`, which may repeat, and lays out its factor. */
export function findSupernodes(size: number, first: readonly number[], second: readonly number[]): Supernodes {
  const graph = graphOf(size, first, second);
  const order = minimumDegreeOrder(graph);
  const stepOf = new Int32Array(size);
  for (let step = 0; step < size; step++) stepOf[order[step]] = step;
  const { firstColumns, panelRows } = findPanels(graph, order, stepOf);

  const panelOf = new Int32Array(size);
  const rowStarts = new Int32Array(panelRows.length + 1);
  const valueStarts = new Int32Array(panelRows.length + 1);
  const widthOf = (panel: number): number => firstColumns[panel + 1] - firstColumns[panel];
  panelRows.forEach((own, panel) => {
    panelOf.fill(panel, firstColumns[panel], firstColumns[panel + 1]);
    rowStarts[panel + 1] = rowStarts[panel] + own.length;
    valueStarts[panel + 1] = valueStarts[panel] + own.length * widthOf(panel);
  });

  const rows = new Int32Array(rowStarts[panelRows.length]);
  const updates = panelRows.map((): number[] => []);
  panelRows.forEach((own, panel) => {
    rows.set(own, rowStarts[panel]);
    for (let from = widthOf(panel), to = from; from < own.length; from = to) {
      while (to < own.length && panelOf[own[to]] === panelOf[own[from]]) to++;
      updates[panelOf[own[from]]].push(panel, from, to);
    }
  });

  const places = new Int32Array(first.length);
  for (let entry = 0; entry < first.length; entry++) {
    const column = Math.min(stepOf[first[entry]], stepOf[second[entry]]);
    const row = Math.max(stepOf[first[entry]], stepOf[second[entry]]);
    const panel = panelOf[column];
    let low = rowStarts[panel];
    for (let high = rowStarts[panel + 1] - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    places[entry] = valueStarts[panel] + (low - rowStarts[panel]) * widthOf(panel) + column - firstColumns[panel];
  }
  return { order, firstColumns, rowStarts, rows, valueStarts, updates, places };
}
