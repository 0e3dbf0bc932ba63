/** A function of one variable, as plain data. A term without the variable is always a `number`. */
export type Curve = Shape & {
  /** The term as a message shows it. */
  readonly text: string;
};

type Shape =
  | { readonly type: "number"; readonly value: number }
  | { readonly type: "variable" }
  | { readonly type: "sum" | "product" | "min"; readonly parts: readonly Curve[] }
  | { readonly type: "exp" | "log"; readonly input: Curve }
  | { readonly type: "power"; readonly input: Curve; readonly exponent: number };

/** A function of another curve. */
export type Composite = Extract<Curve, { readonly input: Curve }>;

/** The curve that is its variable. It needs no parser. */
export const variableCurve = (name: string): Curve => ({ type: "variable", text: name });

function outerValue(curve: Composite, input: number): number {
  return curve.type === "power" ? input ** curve.exponent : Math[curve.type](input);
}

function outerSlope(curve: Composite, input: number): number {
  if (curve.type === "power") return curve.exponent * (input + 0) ** (curve.exponent - 1);
  return curve.type === "exp" ? Math.exp(input) : 1 / (input + 0);
}

/** It is not finite where the curve is undefined. */
export function valueAt(curve: Curve, x: number): number {
  switch (curve.type) {
    case "number":
      return curve.value;
    case "variable":
      return x;
    case "sum":
      return curve.parts.reduce((sum, part) => sum + valueAt(part, x), 0);
    case "product":
      return curve.parts.reduce((product, part) => product * valueAt(part, x), 1);
    case "min":
      return curve.parts.reduce((least, part) => Math.min(least, valueAt(part, x)), Infinity);
    default:
      return outerValue(curve, valueAt(curve.input, x));
  }
}

export type Side = "left" | "right";

type Tangent = readonly [value: number, slope: number];

function tangentAt(curve: Curve, x: number, side: Side): Tangent {
  if (curve.type === "number") return [curve.value, 0];
  if (curve.type === "variable") return [x, 1];
  if ("input" in curve) {
    const [value, slope] = tangentAt(curve.input, x, side);
    return [outerValue(curve, value), outerSlope(curve, value) * slope];
  }
  // A constant factor adds nothing to the slope, even beside an infinite value.
  const times = (slope: number, value: number): number => (slope === 0 ? 0 : slope * value);
  return curve.parts
    .map((part) => tangentAt(part, x, side))
    .reduce(([a, aSlope], [b, bSlope]) => {
      if (curve.type === "sum") return [a + b, aSlope + bSlope];
      if (curve.type === "product") return [a * b, times(aSlope, b) + times(bSlope, a)];
      if (a === b) return [a, side === "right" ? Math.min(aSlope, bSlope) : Math.max(aSlope, bSlope)];
      return [Math.min(a, b), a < b ? aSlope : bSlope];
    });
}

/**
 * The exact slope on one side of a point. It may be infinite, as for `sqrt(x)` at 0, or NaN where the chain rule
 * multiplies that by 0, as for `x*sqrt(x)`.
 */
export const slopeAt = (curve: Curve, x: number, side: Side = "right"): number => tangentAt(curve, x, side)[1];
