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

/** The columns that some rows touch, each with its entries, whose rows are counted from the first. */
export function columnsOf(
  { starts, indices, values }: SparseMatrix,
  from: number,
  size: number,
): { readonly columns: number[]; readonly starts: number[]; readonly rows: number[]; readonly values: number[] } {
  const found = new Map<number, number[]>();
  for (let row = 0; row < size; row++) {
    for (let at = starts[from + row]; at < starts[from + row + 1]; at++) {
      const list = found.get(indices[at]);
      if (list) list.push(row, values[at]);
      else found.set(indices[at], [row, values[at]]);
    }
  }
  const result = { columns: [] as number[], starts: [0], rows: [] as number[], values: [] as number[] };
  for (const [column, list] of [...found].sort((a, b) => a[1].length - b[1].length)) {
    for (let at = 0; at < list.length; at += 2) {
      result.rows.push(list[at]);
      result.values.push(list[at + 1]);
    }
    result.columns.push(column);
    result.starts.push(result.rows.length);
  }
  return result;
}

/** Some columns of a block, the sparsest first. */
export type BlockColumns = ReturnType<typeof columnsOf>;

/** Declares the lower triangle among some nodes, row by row. */
export function declareClique(pattern: Pattern, nodes: ArrayLike<number>): void {
  for (let i = 0; i < nodes.length; i++) for (let j = 0; j <= i; j++) pattern.addEntry(nodes[i], nodes[j]);
}
