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

/** The usual exponents are several times quicker without `**`. */
function raise(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (exponent === 1) return base;
  if (exponent === 0.5) return Math.sqrt(base);
  return exponent === -0.5 ? 1 / Math.sqrt(base) : base ** exponent;
}

function outerSlope(curve: Composite, input: number): number {
  if (curve.type === "power") return curve.exponent * raise(input + 0, curve.exponent - 1);
  return curve.type === "exp" ? Math.exp(input) : 1 / (input + 0);
}

/** It is not finite where the curve is undefined. */
export function valueAt(curve: Curve, x: number): number {
  switch (curve.type) {
    case "number":
      return curve.value;
    case "variable":
      return x;
    case "power":
      return raise(valueAt(curve.input, x), curve.exponent);
    case "exp":
      return Math.exp(valueAt(curve.input, x));
    case "log":
      return Math.log(valueAt(curve.input, x));
  }
  const { type, parts } = curve;
  let value = valueAt(parts[0], x);
  for (let index = 1; index < parts.length; index++) {
    const next = valueAt(parts[index], x);
    value = type === "sum" ? value + next : type === "product" ? value * next : Math.min(value, next);
  }
  return value;
}

type Side = "left" | "right";

function productSlope(parts: readonly Curve[], x: number, side: Side): number {
  let value = 1;
  let slope = 0;
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    const own = slopeAt(part, x, side);
    // After constants alone, the last factor's value is not needed.
    const factor = slope === 0 && index === parts.length - 1 ? 1 : valueAt(part, x);
    // A constant factor adds nothing to the slope, even beside an infinite value.
    slope = (slope === 0 ? 0 : slope * factor) + (own === 0 ? 0 : own * value);
    value *= factor;
  }
  return slope;
}

function leastSlope(parts: readonly Curve[], x: number, side: Side): number {
  let least = Infinity;
  let slope = Number.NaN;
  for (const part of parts) {
    const value = valueAt(part, x);
    if (value > least) continue;
    const own = slopeAt(part, x, side);
    slope = value < least ? own : side === "right" ? Math.min(slope, own) : Math.max(slope, own);
    least = value;
  }
  return slope;
}

/**
 * The exact slope on one side of a point. It may be infinite, as for `sqrt(x)` at 0, or NaN where the chain rule
 * multiplies that by 0, as for `x*sqrt(x)`.
 */
export function slopeAt(curve: Curve, x: number, side: Side = "right"): number {
  switch (curve.type) {
    case "number":
      return 0;
    case "variable":
      return 1;
    case "sum": {
      let slope = 0;
      for (const part of curve.parts) slope += slopeAt(part, x, side);
      return slope;
    }
    case "product":
      return productSlope(curve.parts, x, side);
    case "min":
      return leastSlope(curve.parts, x, side);
    default:
      return outerSlope(curve, valueAt(curve.input, x)) * slopeAt(curve.input, x, side);
  }
}
