import { activities, type Region, type SparseMatrix, TOLERANCES } from "@io/core-lp/kit";
import { directionTo } from "../../../forward/rival";

// A rival often differs from the plan in several ways that have nothing to do with each other. Each of them alone is
// then a feasible point too, and their cuts together are stronger and sparser than their sum. Two changed columns
// belong together if they share a row that some subset of the changes could break.

export class Splitter {
  readonly #region: Region;
  readonly #plan: Float64Array;
  readonly #columns: SparseMatrix;
  /** How far each row's activity may rise, and fall, from its value at the plan. */
  readonly #roomAbove: Float64Array;
  readonly #roomBelow: Float64Array;

  /** `columns` is the region's matrix by columns. */
  constructor(region: Region, columns: SparseMatrix, plan: Float64Array) {
    this.#region = region;
    this.#plan = plan;
    this.#columns = columns;
    const { activity, size } = activities(region, plan);
    this.#roomAbove = activity.map((value, row) => region.rowUpper[row] - value + TOLERANCES.arithmetic * size[row]);
    this.#roomBelow = activity.map((value, row) => value - region.rowLower[row] + TOLERANCES.arithmetic * size[row]);
  }

  /** The plan with one independent part of a point's changes, for each such part. */
  *split(point: Float64Array): Generator<Float64Array> {
    const { starts, indices, values } = this.#columns;
    const direction = directionTo({ type: "point", values: point }, this.#plan);
    const [rise, fall] = [new Float64Array(this.#roomAbove.length), new Float64Array(this.#roomAbove.length)];
    const changed: number[] = [];
    for (let column = 0; column < direction.length; column++) {
      if (direction[column] === 0) continue;
      changed.push(column);
      for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
        const change = values[entry] * direction[column];
        if (change > 0) rise[indices[entry]] += change;
        else fall[indices[entry]] -= change;
      }
    }
    const binds = Uint8Array.from(rise, (most, row) =>
      Number(most > this.#roomAbove[row] || fall[row] > this.#roomBelow[row]),
    );

    const { rows } = this.#region;
    for (const seed of changed) {
      if (direction[seed] === 0) continue;
      const part = this.#plan.slice();
      const reached = [seed];
      direction[seed] = 0;
      for (const column of reached) {
        part[column] = point[column];
        for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
          const row = indices[entry];
          if (!binds[row]) continue;
          binds[row] = 0;
          for (let other = rows.starts[row]; other < rows.starts[row + 1]; other++) {
            if (direction[rows.indices[other]] !== 0) reached.push(rows.indices[other]);
            direction[rows.indices[other]] = 0;
          }
        }
      }
      yield part;
    }
  }
}
