import { type Affine, affineAt, dot, normOf, scaled } from "@io/core-lp/kit";
import { type Charges, sideFor } from "../worst-case/prices";
import { aboutCenter, type Frame, inMoves } from "./frame";

// What the conditions of a set charge a point, with d = ξ − center and Σ the covariance:
//
//   λ·(distance − radius) + Σᵢ βᵢ·(ψᵢ − sideᵢ) + Σᵣ ((r·d)² − covarianceScale · r'Σr) + pull·d − meanRadius·√(pull'Σ pull)
//
// This penalty is convex, and its mean is at most 0 under every distribution of the set. So the mean of any function
// is at most the sum over the sources of weight · sup (function − penalty).

export interface Tariff extends Charges {
  /** The rows r, over the covariance's parameters. The multiplier of the covariance is Σ r·r'. */
  readonly squares: readonly (readonly number[])[];
  /** On the mean, over the same parameters. It is empty without a `meanRadius`. */
  readonly pull: readonly number[];
}

/** `square · t² + Σ weight · |t − at|` in one variable. */
export interface Curve {
  readonly square: number;
  /** In ascending order. */
  readonly kinks: readonly { readonly at: number; readonly weight: number }[];
}

/** A source's penalty in its moves: `constant + slopes·move + Σ curves + Σ squares² + ‖distance.factors ∘ move‖`. */
export interface Penalty {
  readonly constant: number;
  readonly slopes: Float64Array;
  /** By parameter. An l1 distance is among them. */
  readonly curves: readonly Curve[];
  /** Each has several parameters. */
  readonly squares: readonly Affine[];
  readonly distance?: { readonly norm: "l2" | "linf"; readonly factors: Float64Array };
}

export const curveAt = ({ square, kinks }: Curve, value: number): number =>
  kinks.reduce((sum, { at, weight }) => sum + weight * Math.abs(value - at), square * value ** 2);

export function penaltyOfMove({ constant, slopes, curves, squares, distance }: Penalty, move: Float64Array): number {
  let sum = constant + dot(slopes, move);
  for (let at = 0; at < move.length; at++) sum += curveAt(curves[at], move[at]);
  for (const square of squares) sum += affineAt(square, move) ** 2;
  if (!distance) return sum;
  return (
    sum +
    normOf(
      distance.norm,
      move.map((value, at) => value * distance.factors[at]),
    )
  );
}

/** The penalty, counted in `unit`. An absolute deviation must be that of a single parameter. */
export function penaltyOf(frame: Frame, tariff: Tariff, source: number, unit: number): Penalty {
  const { ball, regimes } = frame.set;
  const [{ conditions, spread }] = regimes;
  let constant = 0;
  const slopes = new Float64Array(frame.scale.length);
  const curves = Array.from(slopes, () => ({ square: 0, kinks: [] as { at: number; weight: number }[] }));
  const squares: Affine[] = [];
  function charge(of: "value" | "absolute" | "square", expression: Affine, price: number): void {
    const local = inMoves(frame, source, scaled(expression, of === "square" ? Math.sqrt(price / unit) : price / unit));
    const { constant: atOrigin, terms } = local;
    if (of === "value") {
      constant += atOrigin;
      for (const [parameter, slope] of terms) slopes[parameter] += slope;
    } else if (terms.length === 0) constant += of === "square" ? atOrigin ** 2 : Math.abs(atOrigin);
    else if (terms.length > 1) squares.push(local);
    else {
      const [[parameter, slope]] = terms;
      if (of === "absolute") curves[parameter].kinks.push({ at: -atOrigin / slope, weight: Math.abs(slope) });
      else {
        constant += atOrigin ** 2;
        slopes[parameter] += 2 * atOrigin * slope;
        curves[parameter].square += slope ** 2;
      }
    }
  }

  tariff.conditions.forEach((price, index) => {
    if (price === 0) return;
    const { of, expression } = conditions[index];
    const side = sideFor(conditions[index], price);
    charge(of, of === "value" ? { ...expression, constant: expression.constant - side } : expression, price);
    if (of !== "value") constant -= (price * side) / unit;
  });
  if (spread) {
    const varianceOf = (row: readonly number[]): number =>
      Math.max(
        0,
        dot(
          row,
          spread.matrix.map((line) => dot(line, row)),
        ),
      );
    for (const row of tariff.squares) {
      charge("square", aboutCenter(spread, row), 1);
      constant -= (spread.scale * varianceOf(row)) / unit;
    }
    if (spread.meanRadius > 0 && tariff.pull.length > 0) {
      charge("value", aboutCenter(spread, tariff.pull), 1);
      constant -= (spread.meanRadius * Math.sqrt(varianceOf(tariff.pull))) / unit;
    }
  }
  let distance: Penalty["distance"];
  if (ball && tariff.radius > 0) {
    const factors = frame.scale.map((scale) => (scale * tariff.radius) / unit);
    constant -= (tariff.radius * ball.radius) / unit;
    if (ball.norm !== "l1") distance = { norm: ball.norm, factors };
    else for (const [parameter, weight] of factors.entries()) curves[parameter].kinks.push({ at: 0, weight });
  }
  for (const { kinks } of curves) kinks.sort((left, right) => left.at - right.at);
  return { constant, slopes, curves, squares, distance };
}
