import { type Affine, TOLERANCES } from "@io/core-lp/kit";
import { type Arc, type Curve, isStep, riskOn, step } from "./curve";

// Over integer variables whose coefficients are multiples of the least one, a level can take only evenly spaced
// values. Cutting the curve down to those leaves fewer arcs, and a tighter envelope.

function spacingOf({ terms }: Affine): number | undefined {
  const spacing = terms.reduce((least, [, value]) => Math.min(least, Math.abs(value)), Infinity);
  const isMultiple = (ratio: number): boolean =>
    Math.abs(ratio - Math.round(ratio)) <= Number.EPSILON * Math.abs(ratio);
  return terms.length > 0 && terms.every(([, value]) => isMultiple(value / spacing)) ? spacing : undefined;
}

/** The curve at the values that a level of integer variables can take. A step is reached within `slack`. */
export function onLattice(curve: Curve, level: Affine, slack: number): Curve {
  const spacing = spacingOf(level);
  if (spacing === undefined) return curve;
  const valueAt = (index: number): number => level.constant + index * spacing;
  const arcs: Arc[] = [];
  let taken = Infinity;
  for (const arc of curve) {
    const within = isStep(arc) ? slack : TOLERANCES.arithmetic * spacing;
    const first = Math.ceil((arc.low - within - level.constant) / spacing);
    if (first >= taken) continue;
    const [low, high] = [valueAt(first), valueAt(taken - 1)];
    if (isStep(arc) || first === taken - 1) arcs.push(step(low, riskOn(arc, Math.max(low, arc.low))));
    else arcs.push({ ...arc, low: Math.max(low, arc.low), high, spacing });
    taken = first;
  }
  return arcs;
}
