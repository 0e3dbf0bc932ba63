import { TOLERANCES } from "@io/core-lp/kit";

// The worst-case violation W(y) of a right-hand row y >= h, as its level y varies (Zhang, section 3.3).
//
// Let the distinct values of h descend, h[0] > h[1] > ..., with weights p[i], and let P[i] be the weight above h[i].
// If j values lie above y, and the radius θ runs out while moving value k, then by (16)
//
//   W(y) = P[j] + (θ + Σ p[i]·(h[i] - h[k])) / (y - h[k]),   the sum over j <= i < k.
//
// At any other y > h[k] the same hyperbola lies above W, so every point of it is safe.

/** The distinct values that a row must exceed, from the largest down. */
export interface Tail {
  readonly values: readonly number[];
  /** The weight above each value, and at the end the whole weight. */
  readonly above: readonly number[];
}

/** The risk `floor + area / (level - pole)`. */
export interface Hyperbola {
  readonly floor: number;
  readonly area: number;
  readonly pole: number;
}

/** A hyperbola between two levels. One without area is a step: a single level and its risk. */
export interface Arc extends Hyperbola {
  readonly low: number;
  readonly high: number;
  /** If this is not 0, only the levels at its multiples above `low` can be reached. */
  readonly spacing: number;
}

/** Arcs from the highest level down, so that their risks rise. */
export type Curve = readonly Arc[];

export const step = (level: number, risk: number): Arc => ({
  low: level,
  high: level,
  spacing: 0,
  floor: risk,
  area: 0,
  pole: -Infinity,
});

export const isStep = ({ area }: Arc): boolean => area === 0;

export const riskOn = ({ floor, area, pole }: Hyperbola, level: number): number =>
  level > pole ? floor + area / (level - pole) : Infinity;

export const levelOn = ({ floor, area, pole }: Hyperbola, risk: number): number =>
  risk > floor ? pole + area / (risk - floor) : Infinity;

/** The risk that a unit of level saves. */
export const slopeOn = ({ area, pole }: Hyperbola, level: number): number => area / (level - pole) ** 2;

/** The slopes that a row can have without harm to the engine. Only a tiny radius or a vast level calls for others. */
export const SLOPES = { least: 1e-13, most: 1e4 };

/** The level of an arc at which `risk + slope · level` is least. */
export function cheapestLevel({ low, high, spacing, area, pole }: Arc, slope: number): number {
  if (area === 0) return low;
  const level = Math.min(high, Math.max(low, pole + Math.sqrt(area / slope)));
  if (spacing === 0 || level === high) return level;
  const below = low + spacing * Math.floor((level - low) / spacing);
  const above = Math.min(high, below + spacing);
  return area > slope * (below - pole) * (above - pole) ? above : below;
}

/** Sorts values, merges equal ones and leaves out those without weight. */
export function tailOf(values: Float64Array, weights: Float64Array): Tail {
  const order = Array.from(values.keys()).sort((a, b) => values[b] - values[a]);
  const tail = { values: [] as number[], above: [] as number[] };
  let total = 0;
  for (const sample of order) {
    if (weights[sample] === 0) continue;
    if (values[sample] !== tail.values.at(-1)) {
      tail.values.push(values[sample]);
      tail.above.push(total);
    }
    total += weights[sample];
  }
  tail.above.push(total);
  return tail;
}

/** W down to the level at which it reaches the risk `most`. As the level falls, j and k only grow. */
export function traceCurve({ values, above }: Tail, radius: number, most: number): Curve {
  const arcs: Arc[] = [];
  let [failing, moved, area, high] = [0, 0, radius, Infinity];
  while (above[failing] < most) {
    const hyperbola = { floor: above[failing], area, pole: values[moved] };
    const spent = levelOn(hyperbola, Math.min(above[moved + 1], most));
    const low = Math.min(high, Math.max(spent, values[failing]));
    if (low < high) arcs.push({ low, high, spacing: 0, floor: hyperbola.floor, area, pole: hyperbola.pole });
    high = low;
    if (spent < values[failing]) {
      area -= (above[failing + 1] - above[failing]) * (values[failing] - values[moved]);
      area = ++failing === moved ? radius : Math.max(radius, area);
    } else {
      if (above[moved + 1] >= most || ++moved === values.length) break;
      area += (above[moved] - above[failing]) * (values[moved - 1] - values[moved]);
    }
  }
  return arcs;
}

/** The arc that a level has reached. Below the curve, it is the last. */
export const arcAtLevel = (curve: Curve, level: number): Arc =>
  curve.find(({ low }) => low <= level) ?? curve[curve.length - 1];

/** The lowest arc that a risk pays for. Below the curve's risks, it is the first. */
export const arcAtRisk = (curve: Curve, risk: number): Arc =>
  curve.findLast((arc) => riskOn(arc, arc.high) <= risk + TOLERANCES.noise) ?? curve[0];
