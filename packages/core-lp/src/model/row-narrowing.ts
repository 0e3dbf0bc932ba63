import { TOLERANCES } from "../base/tolerances";
import { type Box, type Region, type SparseMatrix, transpose, wholeBox } from "./program";

/** Bounds can creep toward each other a unit at a time, so each call reads the rows only so often on average. */
const MOST_PASSES = 4;

/** Narrows the bounds of whole columns to what each row leaves them, given the bounds of the others. */
export class RowNarrowing {
  readonly #region: Region;
  readonly #whole: Uint8Array;
  /** Whether continuous columns are narrowed too, which gains an LP nothing. */
  readonly #narrowsAll: boolean;
  readonly #byColumn: SparseMatrix;

  constructor(region: Region, whole: Uint8Array, narrowsAll = false) {
    this.#narrowsAll = narrowsAll;
    this.#region = region;
    this.#whole = whole;
    this.#byColumn = transpose(region.rows, whole.length);
  }

  /** Starts from the rows of the columns that have changed. Returns false if some row cannot be met. */
  narrow(box: Box, changed: Iterable<number>): boolean {
    const { starts, indices } = this.#byColumn;
    const { rowLower, rowUpper } = this.#region;
    const queue: number[] = [];
    const isQueued = new Uint8Array(rowLower.length);
    const touch = (column: number): void => {
      for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
        if (!isQueued[indices[entry]]) queue.push(indices[entry]);
        isQueued[indices[entry]] = 1;
      }
    };
    for (const column of changed) touch(column);
    for (let next = 0; next < Math.min(queue.length, MOST_PASSES * rowLower.length); next++) {
      const row = queue[next];
      if (!this.#narrowSide(box, row, 1, rowUpper[row], touch)) return false;
      if (!this.#narrowSide(box, row, -1, -rowLower[row], touch)) return false;
      isQueued[row] = 0;
    }
    return true;
  }

  /** For `sign · row <= side`. */
  #narrowSide(
    { lower, upper }: Box,
    row: number,
    sign: number,
    side: number,
    touch: (column: number) => void,
  ): boolean {
    if (side === Infinity) return true;
    const { starts, indices, values } = this.#region.rows;
    let least = 0;
    let size = Math.abs(side);
    let largest = 0;
    let endless = -1;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const value = sign * values[entry];
      if (value === 0) continue;
      const term = value * (value > 0 ? lower[indices[entry]] : upper[indices[entry]]);
      largest = Math.max(largest, Math.abs(value));
      if (term > -Infinity) {
        least += term;
        size += Math.abs(term);
      } else if (endless >= 0) return true;
      else endless = entry;
    }
    // The engine's tolerance must not let through a point that is ruled out here.
    const room = side - least + TOLERANCES.noise * size + TOLERANCES.feasibility * Math.min(1, largest);
    if (endless < 0 && room < 0) return false;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const column = indices[entry];
      const value = sign * values[entry];
      if (!(this.#whole[column] || this.#narrowsAll) || value === 0 || (endless >= 0 && entry !== endless)) continue;
      const reach = this.#whole[column] ? Math.floor(room / Math.abs(value)) : room / Math.abs(value);
      if (value > 0) {
        const most = reach + (endless < 0 ? lower[column] : 0);
        if (most >= upper[column]) continue;
        upper[column] = most;
      } else {
        const fewest = (endless < 0 ? upper[column] : 0) - reach;
        if (fewest <= lower[column]) continue;
        lower[column] = fewest;
      }
      touch(column);
    }
    return true;
  }
}

/** Bounds that every point of a region meets, from a few passes over its rows. */
export function impliedBox(region: Region): Box {
  const box = wholeBox(region, region.integer);
  return new RowNarrowing(region, region.integer, true).narrow(box, box.lower.keys()) ? box : region;
}
