import type { Composite, Curve } from "./curve";
import { enclose, encloseOuter, type Interval } from "./enclosure";

// The composition rules. Sums, positive multiples and the least of concave terms are concave. So is g(u) for a concave
// g, if u is affine, or u is concave and g rises, or u is convex and g falls. Convexity mirrors this, except for `min`.
// How g bends, and whether it rises, is judged over the range of u.

/** 1 asks whether a term is concave, and -1 whether it is convex. */
type Sense = 1 | -1;

/** The terms that keep the rules from showing a curve concave and convex. An affine curve has neither. */
type Faults = Readonly<Record<Sense, Curve | undefined>>;

const bySense = (find: (sense: Sense) => Curve | undefined): Faults => ({ 1: find(1), [-1]: find(-1) });

const opposite = (sense: Sense): Sense => (sense === 1 ? -1 : 1);

function compositeFaults(curve: Composite, range: Interval): Faults {
  const inner = faultsOf(curve.input, range);
  // A logarithm or a root of a concave term is concave wherever it is defined, and that is an interval.
  const isRoot = curve.type === "log" || (curve.type === "power" && curve.exponent > 0 && curve.exponent < 1);
  if (isRoot) return { 1: inner[1], [-1]: curve };
  const { slope, bend } = encloseOuter(curve, enclose(curve.input, range).value);
  return bySense((sense) => {
    if (!bend.every((end) => sense * end <= 0)) return curve;
    if (!inner[1] && !inner[-1]) return undefined;
    return (slope[0] >= 0 && !inner[sense]) || (slope[1] <= 0 && !inner[opposite(sense)]) ? undefined : curve;
  });
}

function faultsOf(curve: Curve, range: Interval): Faults {
  if ("input" in curve) return compositeFaults(curve, range);
  if (!("parts" in curve)) return bySense(() => undefined);
  const varying = curve.parts.filter(({ type }) => type !== "number").map((part) => faultsOf(part, range));
  const firstFault = (sense: Sense): Curve | undefined => varying.find((faults) => faults[sense])?.[sense];
  if (curve.type === "sum") return bySense(firstFault);
  if (curve.type === "min") return { 1: firstFault(1), [-1]: curve };
  if (varying.length > 1) return bySense(() => curve);
  const factor = curve.parts.reduce((product, part) => product * (part.type === "number" ? part.value : 1), 1);
  if (factor >= 0) return bySense(firstFault);
  return bySense((sense) => firstFault(opposite(sense)) && curve);
}

/** The term that keeps the rules from proving a curve concave where it is defined in a range, if there is one. */
export const termAtFault = (curve: Curve, range: Interval): string | undefined => faultsOf(curve, range)[1]?.text;

/** Whether the rules prove that a curve is a straight line. */
export function isAffine(curve: Curve): boolean {
  const faults = faultsOf(curve, [-Infinity, Infinity]);
  return !faults[1] && !faults[-1];
}
