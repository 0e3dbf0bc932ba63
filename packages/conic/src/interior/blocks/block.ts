import type { SparseMatrix } from "@io/core-lp/kit";

// A block is a run of rows whose slacks s and multipliers z lie in one self-dual cone. Its Nesterov-Todd scaling W
// takes both to the same point, λ = W·z = W⁻ᵀ·s, and H = WᵀW is its part of the Newton system.
//
// A row enters that system in one of two ways. A condensed row is eliminated by hand, which adds Aᵀ·H⁻¹·A among its
// columns. A kept row is a node of its own with -H, which is sparser when the block touches many columns.

/** The nodes and entries of the Newton system. Column `j` of the program is node `j`. */
export interface Pattern {
  /** Makes a node for a row, with that row's coefficients. */
  keepRow(row: number): number;
  /** Makes a node whose pivot has this sign. */
  addNode(sign: 1 | -1): number;
  addEntry(first: number, second: number): void;
}

/** Every vector has an entry for each row of the program, and a block touches only its own. */
export interface Block {
  /** The block's share of `s·z` on the central path, in units of μ. */
  readonly degree: number;
  /** Names the entries that `fill` writes, in their order. */
  declare(pattern: Pattern): void;
  /** Sets a central point with μ = 1, whose slacks are about as large as the sides. */
  start(sides: Float64Array, s: Float64Array, z: Float64Array): void;
  /** Finds the scaling at a point. Fails if rounding has put the point outside the cone. */
  rescale(s: Float64Array, z: Float64Array): boolean;
  /** Writes the block's entries from position `at`, and returns the position after them. */
  fill(entries: Float64Array, at: number): number;
  /** Multiplies the condensed rows by H⁻¹. */
  divideCondensed(vector: Float64Array): void;
  /** Writes the kept rows of `H · vector`. */
  multiplyKept(vector: Float64Array, product: Float64Array): void;
  /** The longest step, up to `limit`, that stays in the cone. The block remembers the direction. */
  longestStep(ds: Float64Array, dz: Float64Array, limit: number): number;
  /** Writes `Wᵀ·(λ \ (weight · W⁻ᵀds ∘ W·dz - target · e))` for the direction that it remembers. */
  correct(target: number, weight: number, correction: Float64Array): void;
}

/** The columns that a block touches, the sparsest first, with their entries. Rows count from the block's first. */
export interface BlockColumns {
  readonly columns: readonly number[];
  readonly starts: readonly number[];
  readonly rows: readonly number[];
  readonly values: readonly number[];
}

/** Reads blocks of a matrix by columns, in time that does not depend on the matrix's width. */
export function columnReader(matrix: SparseMatrix, width: number): (from: number, size: number) => BlockColumns {
  const { indices } = matrix;
  /** A column's count of entries, then the place for its next one, and 0 again between calls. */
  const tally = new Int32Array(width);
  return (from, size) => {
    const [first, end] = [matrix.starts[from], matrix.starts[from + size]];
    const columns: number[] = [];
    for (let at = first; at < end; at++) if (tally[indices[at]]++ === 0) columns.push(indices[at]);
    if (end - first > columns.length) columns.sort((a, b) => tally[a] - tally[b]);
    const starts: number[] = new Array(columns.length + 1).fill(0);
    for (let at = 0; at < columns.length; at++) {
      starts[at + 1] = starts[at] + tally[columns[at]];
      tally[columns[at]] = starts[at];
    }
    const rows: number[] = new Array(end - first).fill(0);
    const values: number[] = new Array(end - first).fill(Number.NaN);
    for (let row = 0, at = first; row < size; row++) {
      for (; at < matrix.starts[from + row + 1]; at++) {
        const place = tally[indices[at]]++;
        rows[place] = row;
        values[place] = matrix.values[at];
      }
    }
    for (const column of columns) tally[column] = 0;
    return { columns, starts, rows, values };
  };
}

/** Declares the lower triangle among some nodes, row by row. */
export function declareClique(pattern: Pattern, nodes: ArrayLike<number>): void {
  for (let i = 0; i < nodes.length; i++) for (let j = 0; j <= i; j++) pattern.addEntry(nodes[i], nodes[j]);
}
