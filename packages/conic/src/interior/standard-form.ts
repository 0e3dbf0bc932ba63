import {
  affineAt,
  dot,
  largestMagnitude,
  multiply,
  type SparseMatrix,
  TOLERANCES,
  typicalMagnitude,
} from "@io/core-lp/kit";
import type { ConicProgram } from "../model/program";
import { ACCURACY } from "../tolerances";
import { equilibrate, type Scales } from "./equilibrate";
import { type Layout, layOut } from "./layout";

/** No cost or side counts as typical if it is below this share of the largest. */
const LEAST_TYPICAL = 1e-6;
/** The share of a typical cost times a typical side below which an objective is judged absolutely. */
const OBJECTIVE_FLOOR = 0.01;
/** The user's units allow this many times the error that the method aims for. */
const USER_LEEWAY = 10;

/** Of a longer vector, a sample of about this size shows what is typical. */
const SAMPLE_SIZE = 200;

function typicalOf(values: Float64Array): number {
  let nonzeros = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) nonzeros++;
  const stride = Math.ceil(nonzeros / SAMPLE_SIZE);
  const sample: number[] = [];
  for (let at = 0, seen = 0; at < values.length; at++)
    if (values[at] !== 0 && seen++ % stride === 0) sample.push(values[at]);
  return typicalMagnitude(new Float64Array(sample));
}

/** The values of the fixed columns, and 0 for the others. */
export const fixedPart = ({ lower, upper }: ConicProgram): Float64Array =>
  lower.map((bound, column) => (bound === upper[column] ? bound : 0));

/**
 * A program as the interior-point method takes it, and the way back: minimize `c·x` with `A·x + s = b` and `s` in the
 * layout's cones, all scaled to about 1. It is loaded before each solve, with any costs and sides of that layout.
 */
export class StandardForm {
  readonly layout: Layout;
  readonly matrix: SparseMatrix;
  readonly costs: Float64Array;
  readonly sides: Float64Array;
  /** The least size against which each row's residual is judged. */
  readonly rowFloors: Float64Array;
  /** The same for a column's residual, and for the objective. */
  costFloor = Number.NaN;
  objectiveFloor = Number.NaN;
  /** The cost of the fixed columns. */
  offset = Number.NaN;
  program: ConicProgram;
  readonly #scales: Scales;
  /** The least size of each row in the user's units: 1, or its largest coefficient if that is smaller. */
  readonly #userFloors: Float64Array;
  #sideUnit = Number.NaN;
  #costUnit = Number.NaN;

  constructor(program: ConicProgram) {
    this.program = program;
    this.layout = layOut(program);
    const { matrix, columns, weights, spans } = this.layout;
    this.costs = new Float64Array(columns.length);
    this.sides = new Float64Array(weights.length);
    this.rowFloors = new Float64Array(weights.length);
    this.#userFloors = new Float64Array(weights.length);
    this.#readSides();
    this.#scales = equilibrate(this.layout, this.sides);
    const { starts, indices } = matrix;
    const values = matrix.values.slice();
    for (let row = 0; row < weights.length; row++) {
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        this.#userFloors[row] = Math.max(this.#userFloors[row], Math.min(1, Math.abs(values[at])));
        values[at] *= this.#scales.rows[row] * this.#scales.columns[indices[at]];
      }
    }
    for (const { from, size } of spans) {
      let largest = 0;
      for (let row = from; row < from + size; row++) largest = Math.max(largest, this.#userFloors[row]);
      for (let row = from; row < from + size; row++) this.#userFloors[row] = largest;
    }
    this.matrix = { starts, indices, values };
  }

  /** Writes the sides as the program has them, less what the fixed columns take. */
  #readSides(): void {
    const { rows, rowLower, rowUpper, lower, upper } = this.program;
    const { sides, spans, weights } = this.layout;
    const fixed = fixedPart(this.program);
    const taken = multiply(rows, fixed);
    sides.forEach(({ index, sign }, row) => {
      this.sides[row] =
        index < taken.length
          ? sign * ((sign > 0 ? rowUpper : rowLower)[index] - taken[index])
          : sign * (sign > 0 ? upper : lower)[index - taken.length];
    });
    for (const { from, size, expressions } of spans) {
      for (let at = 0; at < size; at++) this.sides[from + at] = weights[from + at] * affineAt(expressions[at], fixed);
    }
  }

  load(program: ConicProgram): void {
    this.program = program;
    const { costs, sides, layout } = this;
    this.#readSides();
    // A side that the origin keeps may be a huge stand-in for none, so those that it breaks set the unit.
    let forcing = 0;
    for (let row = 0; row < sides.length; row++) {
      sides[row] *= this.#scales.rows[row];
      const isInequality = row >= layout.equalities && row < layout.sides.length;
      forcing = Math.max(forcing, isInequality ? -sides[row] : Math.abs(sides[row]));
    }
    const typicalSide = typicalOf(sides);
    this.#sideUnit = Math.max(forcing, typicalSide) || 1;
    const sideFloor = Math.max(typicalSide / this.#sideUnit || 1, LEAST_TYPICAL);
    for (let row = 0; row < sides.length; row++) {
      sides[row] /= this.#sideUnit;
      const userFloor = (USER_LEEWAY * this.#userFloors[row] * this.#scales.rows[row]) / this.#sideUnit;
      this.rowFloors[row] = Math.min(sideFloor, userFloor);
    }

    layout.columns.forEach((column, at) => {
      costs[at] = program.costs[column] * this.#scales.columns[at];
    });
    this.#costUnit = largestMagnitude(costs) || 1;
    for (let at = 0; at < costs.length; at++) costs[at] /= this.#costUnit;
    this.costFloor = Math.max(typicalOf(costs) || 1, LEAST_TYPICAL);
    this.objectiveFloor = OBJECTIVE_FLOOR * this.costFloor * sideFloor;
    this.offset = dot(program.costs, fixedPart(program)) / this.objectiveUnit;
  }

  /** What an objective of 1 here is in the user's units. */
  get objectiveUnit(): number {
    return this.#costUnit * this.#sideUnit;
  }

  /** An objective of 0 beside tiny costs is judged against this: its error is then noise both here and in the user's units. */
  get roundingFloor(): number {
    return Math.min(TOLERANCES.arithmetic, TOLERANCES.noise / this.objectiveUnit) / ACCURACY.accepted;
  }

  get strictObjectiveFloor(): number {
    return Math.min(this.objectiveFloor, OBJECTIVE_FLOOR / this.objectiveUnit);
  }

  /** The program's point, within its bounds. */
  pointOf(x: Float64Array): Float64Array {
    const { lower, upper } = this.program;
    const point = fixedPart(this.program);
    this.layout.columns.forEach((column, at) => {
      const value = x[at] * this.#scales.columns[at] * this.#sideUnit;
      point[column] = Math.min(Math.max(value, lower[column]), upper[column]) + 0;
    });
    return point;
  }

  #multiplier(z: Float64Array, row: number): number {
    return z[row] * this.#scales.rows[row] * this.layout.weights[row] * this.#costUnit;
  }

  /** The objective's change per unit of each row's side. */
  rowDualsOf(z: Float64Array): Float64Array {
    const duals = new Float64Array(this.program.rowLower.length);
    this.layout.sides.forEach(({ index, sign }, row) => {
      if (index < duals.length) duals[index] -= sign * this.#multiplier(z, row);
    });
    return duals;
  }

  /** For each cone with a free column, a multiplier of each expression. Their sum is nonnegative all over the cone. */
  coneDualsOf(z: Float64Array): Map<number, number[]> {
    return new Map(
      this.layout.spans.map(({ cone, from, expressions }) => [
        cone,
        expressions.map((_, at) => this.#multiplier(z, from + at)),
      ]),
    );
  }
}
