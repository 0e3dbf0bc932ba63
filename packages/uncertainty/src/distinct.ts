import { dot, isSameVector } from "@io/core-lp/kit";
import { type Points, pointAt, type Samples } from "./samples";

/** Distinct points in the order in which they were added. */
export class PointIndex {
  readonly points: Float64Array[] = [];
  readonly #mix: Float64Array;
  readonly #alike = new Map<number, number[]>();

  constructor(readonly names: readonly string[]) {
    this.#mix = Float64Array.from(names, (_, parameter) => 1 / (parameter + Math.PI));
  }

  /** The index of a table's points. Without repeats, each keeps its position. */
  static of(table: Points): PointIndex {
    const index = new PointIndex(table.names);
    for (let row = 0; row < table.count; row++) index.add(pointAt(table, row));
    return index;
  }

  find(point: Float64Array): number | undefined {
    const isSame = (other: number): boolean => isSameVector(this.points[other], point);
    return this.#alike.get(dot(this.#mix, point))?.find(isSame);
  }

  /** The position of the point, which is the next one if it is new. */
  add(point: Float64Array): number {
    const known = this.find(point);
    if (known !== undefined) return known;
    const [hash, position] = [dot(this.#mix, point), this.points.push(point) - 1];
    if (!this.#alike.get(hash)?.push(position)) this.#alike.set(hash, [position]);
    return position;
  }
}

/** Points as one table. */
export function tableOf(names: readonly string[], points: readonly Float64Array[]): Points {
  const values = new Float64Array(points.length * names.length);
  for (const [index, point] of points.entries()) values.set(point, index * names.length);
  return { names, count: points.length, values };
}

/** Samples of which none weighs nothing and none repeats. */
export interface DistinctSamples extends Samples {
  /** The first row of the user's table that each stands for. */
  readonly rows: readonly number[];
}

/** The same distribution on fewer samples. */
export function distinctSamples(samples: Samples): DistinctSamples {
  const index = new PointIndex(samples.names);
  const [rows, weights]: number[][] = [[], []];
  samples.weights.forEach((weight, row) => {
    if (weight === 0) return;
    const position = index.add(pointAt(samples, row));
    rows[position] ??= row;
    weights[position] = (weights[position] ?? 0) + weight;
  });
  if (rows.length === samples.count) return { ...samples, rows };
  return { ...tableOf(samples.names, index.points), weights: new Float64Array(weights), rows };
}
