import {
  addNormedVector,
  DOUBLES,
  nearestPowerOfTwo,
  type ProgramBuilder,
  type Term,
  TOLERANCES,
} from "@io/core-lp/kit";
import { type Change, clamp, forcedChange, LENIENCE } from "./change";
import type { Elements } from "./elements";

/** The engine holds rows to 1e-7 units. That is then 1e-13 of the largest change needed, and still above its rounding. */
const UNITS_PER_REACH = 1e6;

/** A change as columns of a program, whose objective is its size. */
export interface ChangeColumns {
  /** The unit in which the program measures costs. */
  readonly unit: number;
  /** By element, its change. One that cannot move has no terms. */
  readonly terms: readonly (readonly Term[])[];
  changeAt(point: Float64Array): Change<number>;
}

/** `low <= w·q <= high`, at a cost of `high - low`. */
function addSpan(builder: ProgramBuilder, weights: Float64Array, lower: Float64Array, upper: Float64Array): Term[][] {
  const [low, high] = [-1, 1].map((cost) => builder.addColumn({ cost, lower: -Infinity }));
  return Array.from(weights, (weight, element) => {
    const column = builder.addColumn({ lower: lower[element], upper: upper[element] });
    builder.add({ indices: [column, low], values: [weight, -1], lower: 0, upper: Infinity });
    builder.add({ indices: [column, high], values: [weight, -1], lower: -Infinity, upper: 0 });
    return [[column, 1]];
  });
}

/** `lead` is the most by which any rival is cheaper under the forced change. It sets the unit. */
export function addChange(builder: ProgramBuilder, elements: Elements<number>, lead: number): ChangeColumns {
  const { norm, isChosen } = elements;
  const forced = forcedChange(elements);
  const reach = forced.reduce((largest, value) => Math.max(largest, Math.abs(value)), lead) || 1;
  const unit = nearestPowerOfTwo(reach / UNITS_PER_REACH);
  const [lightest, heaviest] = [Math.min, Math.max].map((pick) => elements.weights.reduce((a, b) => pick(a, b)));
  const middle = nearestPowerOfTwo(Math.sqrt(lightest * heaviest));
  const weights = Float64Array.from(elements.weights, (weight) => weight / middle);
  // Under a norm, it never pays to raise a chosen cost or to lower another further than the limits force.
  const isHeld = (element: number, side: number): boolean => norm !== "span" && isChosen[element] === side;
  const lower = Float64Array.from(
    elements.lower,
    (limit, at) => (isHeld(at, 0) ? forced[at] : (limit ?? -Infinity)) / unit,
  );
  const upper = Float64Array.from(
    elements.upper,
    (limit, at) => (isHeld(at, 1) ? forced[at] : (limit ?? Infinity)) / unit,
  );
  const terms =
    norm === "span"
      ? addSpan(builder, weights, lower, upper)
      : addNormedVector(builder, { norm, weights, lower, upper, price: 1 });
  const changeAt = (point: Float64Array): Change<number> =>
    terms.map((own, element) => {
      const value = unit * own.reduce((sum, [column, factor]) => sum + factor * point[column], 0);
      const isNoise = Math.abs(value) <= (reach * TOLERANCES.arithmetic) / LENIENCE ** 2;
      return clamp(DOUBLES, isNoise ? 0 : value, elements.lower[element], elements.upper[element]);
    });
  return { unit, terms, changeAt };
}

export const negatedTerms = (terms: readonly Term[]): Term[] => terms.map(([column, factor]) => [column, -factor]);
