import { type Norm, normOf, TOLERANCES } from "@io/core-lp/kit";
import { Span } from "../../polyhedra/hull";
import { type Side, slackAt } from "../../polyhedra/polyhedron";
import { coordinatesOf, distanceSum, mediansOf } from "../fits/loss";
import { type Experiment, steepnessOf } from "../fits/scene";

// A vertex as a state for each item. The items are the variables, and then the inequalities with several terms. A variable
// is at its lower bound, at its upper bound, or strictly inside. An inequality is tight, which counts as at its lower
// bound, or slack. No more variables can be inside than there are tight inequalities and independent equalities.
//
// With f_k the sum of the readings' distances in coordinate k, the loss is at least the norm of (f_k), and equal to it
// under `l1`. So each state of a variable has a price, f_k or its square, and the prices may not sum past a budget.

export const LOWER = 1;
export const UPPER = 2;
export const INSIDE = 4;

/** By item, the states that are still open, as bits. */
export type States = Uint8Array;

/** Under `linf` nothing adds up, and the reach of single rows is all that is known. */
export const priceOf = (norm: Norm, distance: number): number =>
  norm === "l1" ? distance : norm === "l2" ? distance ** 2 : 0;

export interface Items {
  readonly dimension: number;
  /** The inequalities with several terms. */
  readonly rows: readonly Side[];
  readonly equalities: readonly Side[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** By inequality, the item and the state that make it tight. The state is 0 if it never is. */
  readonly itemOf: Int32Array;
  readonly stateOf: Uint8Array;
  /** By inequality, a lower bound on the loss where it is tight. */
  readonly reach: Float64Array;
  readonly prices: Readonly<Record<"lower" | "upper" | "inside", Float64Array>>;
  /** The point of the bounds' box that has the least prices. */
  readonly center: Float64Array;
  /** No point has a smaller loss. */
  readonly floor: number;
  readonly root: States;
}

const boundOf = ({ lower, values }: Side): number => lower / values[0] + 0;

function boxOf(dimension: number, inequalities: readonly Side[]): Pick<Items, "lower" | "upper"> {
  const [lower, upper] = [-Infinity, Infinity].map((end) => new Float64Array(dimension).fill(end));
  for (const side of inequalities.filter(({ indices }) => indices.length === 1)) {
    const column = side.indices[0];
    if (side.values[0] > 0) lower[column] = Math.max(lower[column], boundOf(side));
    else upper[column] = Math.min(upper[column], boundOf(side));
  }
  return { lower, upper };
}

export function itemsOf({ polyhedron, readings }: Experiment, norm: Norm): Items {
  const { dimension, inequalities } = polyhedron;
  const { lower, upper } = boxOf(dimension, inequalities);
  const rows = inequalities.filter(({ indices }) => indices.length > 1);
  const [itemOf, stateOf] = [new Int32Array(inequalities.length), new Uint8Array(inequalities.length)];
  let nextItem = dimension;
  inequalities.forEach((side, row) => {
    if (side.indices.length > 1) [itemOf[row], stateOf[row]] = [nextItem++, LOWER];
    if (side.indices.length !== 1) return;
    const [column, isLower] = [side.indices[0], side.values[0] > 0];
    const excess = Math.abs(boundOf(side) - (isLower ? lower : upper)[column]);
    itemOf[row] = column;
    if (excess <= TOLERANCES.noise * Math.abs(side.lower)) stateOf[row] = isLower ? LOWER : UPPER;
  });
  const root = new Uint8Array(nextItem).fill(INSIDE);
  for (const [row, item] of itemOf.entries()) root[item] |= stateOf[row];

  const coordinates = Array.from(lower, (_, column) => coordinatesOf(readings, column));
  const center = mediansOf(readings).map((median, at) => Math.min(Math.max(median, lower[at]), upper[at]));
  const distancesTo = (point: Float64Array): Float64Array => point.map((to, at) => distanceSum(coordinates[at], to));
  const pricesAt = (point: Float64Array): Float64Array => distancesTo(point).map((far) => priceOf(norm, far));
  const reach = Float64Array.from(
    inequalities,
    (side) => readings.reduce((sum, reading) => sum + Math.abs(slackAt(side, reading)), 0) / steepnessOf(side, norm),
  );
  const span = new Span(dimension);
  return {
    dimension,
    rows,
    equalities: polyhedron.equalities.filter((side) => span.add(side)),
    lower,
    upper,
    itemOf,
    stateOf,
    reach,
    prices: { lower: pricesAt(lower), upper: pricesAt(upper), inside: pricesAt(center) },
    center,
    floor: normOf(norm, distancesTo(center)),
    root,
  };
}

/** A pivot below this, among rows of length 1, is no pivot. */
const LEAST_PIVOT = 1e-10;

/** The one point that the settled items leave, if they leave no more than one. It need not be feasible. */
export function pointOf(
  { dimension, rows, equalities, lower, upper }: Items,
  states: States,
): Float64Array | undefined {
  const free: number[] = [];
  for (let column = 0; column < dimension; column++)
    if (states[column] !== LOWER && states[column] !== UPPER) free.push(column);
  const tight = [...equalities, ...rows.filter((_, row) => states[dimension + row] === LOWER)];
  if (tight.length < free.length) return undefined;
  const point = lower.map((least, at) => (states[at] === LOWER ? least : states[at] === UPPER ? upper[at] : 0));
  const places = new Int32Array(dimension).fill(-1);
  for (const [place, column] of free.entries()) places[column] = place;
  const lines = tight.map((side) => {
    const line = new Float64Array(free.length + 1).fill(-slackAt(side, point), free.length);
    for (let entry = 0; entry < side.indices.length; entry++)
      if (places[side.indices[entry]] >= 0) line[places[side.indices[entry]]] = side.values[entry];
    return line;
  });
  if (!eliminate(lines, free.length)) return undefined;
  for (const [place, column] of free.entries()) point[column] = lines[place][free.length] / lines[place][place] + 0;
  return point;
}

/** Gauss-Jordan elimination of the first columns. Returns whether they all had a pivot. */
function eliminate(lines: Float64Array[], width: number): boolean {
  for (let place = 0; place < width; place++) {
    let best = place;
    for (let line = place + 1; line < lines.length; line++)
      if (Math.abs(lines[line][place]) > Math.abs(lines[best][place])) best = line;
    const pivot = lines[best];
    if (Math.abs(pivot[place]) < LEAST_PIVOT) return false;
    [lines[place], lines[best]] = [pivot, lines[place]];
    for (const line of lines) {
      const factor = line === pivot ? 0 : line[place] / pivot[place];
      if (factor !== 0) for (let entry = place; entry <= width; entry++) line[entry] -= factor * pivot[entry];
    }
  }
  return true;
}
