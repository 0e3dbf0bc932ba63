import { type Affine, TOLERANCES } from "@io/core-lp/kit";
import { type Arc, type Curve, isStep, riskOn, step } from "./curve";

// Over integer variables whose coefficients are multiples of the least one, a level can take only evenly spaced
// values. Where those are fewer than the arcs, they make a shorter curve with a tighter envelope.

function spacingOf({ terms }: Affine): number | undefined {
  const spacing = terms.reduce((least, [, value]) => Math.min(least, Math.abs(value)), Infinity);
  const isMultiple = (ratio: number): boolean =>
    Math.abs(ratio - Math.round(ratio)) <= Number.EPSILON * Math.abs(ratio);
  return terms.length > 0 && terms.every(([, value]) => isMultiple(value / spacing)) ? spacing : undefined;
}

/** The curve at the values that a level of integer variables can take. A step is reached within `slack`. */
export function onLattice(curve: Curve, level: Affine, slack: number): Curve {
  const spacing = spacingOf(level);
  if (spacing === undefined || curve.length < 2) return curve;
  const indexAbove = ({ low }: Arc, within: number): number => Math.ceil((low - within - level.constant) / spacing);
  const valueAt = (index: number): number => level.constant + index * spacing;
  const [top, bottom] = [curve[0], curve[curve.length - 1]];
  const within = isStep(top) ? slack : TOLERANCES.arithmetic * spacing;
  const [first, last] = [indexAbove(top, within), indexAbove(bottom, within)];
  if (first - last >= curve.length) return curve;

  const high = Math.max(valueAt(first), top.low);
  const arcs = [isStep(top) ? step(valueAt(first), top.floor) : { ...top, low: high }];
  for (let [index, arc] = [first - 1, 0]; index >= last; index--) {
    while (indexAbove(curve[arc], within) > index) arc++;
    const risk = riskOn(curve[arc], Math.max(valueAt(index), curve[arc].low));
    // Of two levels with one risk, the lower serves.
    if (isStep(top) && risk === arcs[arcs.length - 1].floor) arcs.pop();
    arcs.push(step(valueAt(index), risk));
  }
  return arcs;
}
