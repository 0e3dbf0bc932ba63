import type { ConicBuilder } from "@io/conic";
import { type Affine, columnOf, type Norm, type Term } from "@io/core-lp/kit";

// The sum of the distances from a point x to some readings, as part of a program's objective. Under `l1` it is piecewise
// linear in each coordinate, which takes one row and a column for each piece. Other norms take a cone for each reading.

/** Adds a free column for each coordinate, from `first` on, and its loss. The objective lacks the loss's `constant`. */
export function addLossyPoint(
  builder: ConicBuilder,
  norm: Norm,
  readings: readonly Float64Array[],
): { readonly first: number; readonly constant: number } {
  const columns = Array.from(readings[0], () => builder.addColumn({ lower: -Infinity }));
  if (norm === "l1") {
    const constants = columns.map((column, at) => addPieces(builder, column, coordinatesOf(readings, at)));
    return { first: columns[0], constant: constants.reduce((sum, constant) => sum + constant, 0) };
  }
  for (const reading of readings) {
    const moves = columns.map((column, at): Affine => ({ constant: -reading[at], terms: [[column, 1]] }));
    builder.boundNorm(norm, columnOf(builder.addColumn({ cost: 1 })), moves);
  }
  return { first: columns[0], constant: 0 };
}

/** One coordinate of all readings, in ascending order. */
export const coordinatesOf = (readings: readonly Float64Array[], column: number): Float64Array =>
  Float64Array.from(readings, (reading) => reading[column]).sort();

export const mediansOf = (readings: readonly Float64Array[]): Float64Array =>
  readings[0].map((_, column) => coordinatesOf(readings, column)[readings.length >> 1]);

export const distanceSum = (values: Float64Array, from: number): number =>
  values.reduce((sum, value) => sum + Math.abs(value - from), 0);

/** The pieces lead away from the median on both sides. Returns the loss at the median. */
function addPieces(builder: ConicBuilder, column: number, values: Float64Array): number {
  const middle = values.length >> 1;
  const terms: Term[] = [[column, 1]];
  for (let piece = 0; piece <= values.length; piece++) {
    const width = (values[piece] ?? Infinity) - (values[piece - 1] ?? -Infinity);
    const cost = Math.abs(2 * piece - values.length);
    if (width > 0) terms.push([builder.addColumn({ cost, upper: width }), piece <= middle ? 1 : -1]);
  }
  builder.addRow(terms, values[middle], values[middle]);
  return distanceSum(values, values[middle]);
}
