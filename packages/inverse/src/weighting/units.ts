import { type Column, type Growing, nearestPowerOfTwo, type Term, TOLERANCES } from "@io/core-lp/kit";
import type { AllowedWeights } from "../restrictions/allowed-weights";

// Features may differ a millionfold in size, and the engine's tolerances are absolute. So a program measures each
// weight in a unit of its own, in which one unit of any weight moves the loss by about as much.

export interface Units {
  /** By feature, the weight that a column's 1 stands for. */
  readonly weights: Float64Array;
  readonly loss: number;
}

/** The engine holds rows to 1e-7 units, which is then finer than the noise within which losses count as equal. */
const UNITS_PER_WEIGHT = 1024;
/** A row that links the weights would lose coefficients that lie further apart. */
const WIDEST_RATIO = 2 ** 22;

/** `spreads` are the typical differences of the features, with 0 for one that is not known. */
export function unitsFor({ box, lower, constraints }: AllowedWeights, spreads: Float64Array): Units {
  const reaches = lower.map((_, at) => (box && Math.max(Math.abs(box.lower[at]), Math.abs(box.upper[at]))) || 1);
  const least = reaches.reduce((low, reach, at) => Math.min(low, reach * spreads[at] || Infinity), Infinity);
  const loss = nearestPowerOfTwo(Number.isFinite(least) ? least : 1) / UNITS_PER_WEIGHT;
  const wanted = reaches.map((reach, at) => (spreads[at] ? loss / spreads[at] : reach / UNITS_PER_WEIGHT));
  const smallest = constraints.length > 0 ? wanted.reduce((most, unit) => Math.max(most, unit)) / WIDEST_RATIO : 0;
  return { weights: wanted.map((unit) => nearestPowerOfTwo(Math.max(unit, smallest))), loss };
}

/** One unit for all the weights, in which distances are plain ones. */
export function evenUnits(allowed: AllowedWeights): Float64Array {
  const { weights } = unitsFor(allowed, new Float64Array(allowed.lower.length));
  return weights.fill(weights.reduce((least, unit) => Math.min(least, unit)));
}

/** The allowed weights as the first columns of a program: `weight = origin + unit · column`. */
export class WeightColumns {
  readonly #origin: Float64Array;

  constructor(
    readonly allowed: AllowedWeights,
    readonly units: Float64Array,
    origin?: Float64Array,
  ) {
    this.#origin = origin ?? new Float64Array(units.length);
  }

  addTo(program: Growing, objective: (feature: number) => Column = () => ({})): void {
    const [{ lower, upper, constraints }, origin] = [this.allowed, this.#origin];
    this.units.forEach((unit, at) => {
      program.addColumn({
        ...objective(at),
        lower: (lower[at] - origin[at]) / unit,
        upper: (upper[at] - origin[at]) / unit,
      });
    });
    for (const { indices, values, lower: least, upper: most } of constraints) {
      const normal = new Float64Array(origin.length);
      for (let entry = 0; entry < indices.length; entry++) normal[indices[entry]] = values[entry];
      this.addRow(program, normal, least, most);
    }
  }

  /** `normal·weights`, less its value at the origin, over `divisor`. */
  termsOf(normal: Float64Array, divisor: number): Term[] {
    const terms: Term[] = [];
    normal.forEach((value, at) => {
      if (value !== 0) terms.push([at, (value * this.units[at]) / divisor]);
    });
    return terms;
  }

  /** Adds `least <= normal·weights <= most` with a largest coefficient of 1, and returns its position. */
  addRow(program: Growing, normal: Float64Array, least: number, most: number): number {
    const size = normal.reduce((largest, value, at) => Math.max(largest, Math.abs(value * this.units[at])), 0) || 1;
    const shift = normal.reduce((sum, value, at) => sum + value * this.#origin[at], 0);
    return program.addRow(this.termsOf(normal, size), (least - shift) / size, (most - shift) / size);
  }

  /** The weights at a solution. One that is a rounding error from a bound lies on it. */
  read(point: Float64Array): Float64Array {
    const { lower, upper } = this.allowed;
    return this.units.map((unit, at) => {
      const weight = this.#origin[at] + unit * point[at];
      const noise = TOLERANCES.noise * unit;
      if (weight <= lower[at] + noise) return lower[at];
      return weight >= upper[at] - noise ? upper[at] : weight;
    });
  }
}
