import type { ConicBuilder } from "@io/conic";
import type { Affine } from "@io/core-lp/kit";
import { type Condition, statisticAt } from "../conditions";
import { pointAt } from "../samples";
import type { AmbiguitySet } from "../set/set";
import type { ConvexSupport } from "../support";
import { addPenalty } from "../worst-case/penalty-rows";
import { type Charges, penaltyAt, sideFor } from "../worst-case/prices";
import type { Axis, Box } from "./axis";

/** A price on the distance from a sample, in a norm that ties the parameters together. */
export interface Distance {
  readonly norm: "l2" | "linf";
  readonly price: number;
  readonly center: Float64Array;
}

/** One source's penalty, taken apart: `constant`, the charges of the `axes`, the `distance` and the `coupled` terms. */
export interface Penalty {
  readonly support: ConvexSupport;
  readonly constant: number;
  readonly axes: readonly Axis[];
  readonly distance?: Distance;
  /** Absolute values and squares of several parameters. */
  readonly coupled: readonly { readonly condition: Condition; readonly price: number }[];
  /** The source's sample, or the middle of the support. */
  readonly home: Float64Array;
  at(point: Float64Array): number;
  /** Adds it to a program, as `addPenalty` does, perhaps without its curved terms. */
  add(builder: ConicBuilder, point: readonly Affine[], terms?: "all" | "straight"): Affine;
}

export interface Terrain {
  readonly set: AmbiguitySet;
  readonly support: ConvexSupport;
  /** The support's bounds, whole where a parameter is. */
  readonly box: Box;
}

export function penaltyOf({ set, support, box }: Terrain, at: number, charges: Charges, source: number): Penalty {
  const [regime, ball] = [set.regimes[at], set.ball];
  const home = ball ? pointAt(ball.samples, source) : box.lower.map((lower, index) => (lower + box.upper[index]) / 2);
  const isCharged = ball !== undefined && charges.radius > 0;
  const distance: Distance | undefined =
    isCharged && ball.norm !== "l1" && home.length > 1
      ? { norm: ball.norm, price: charges.radius, center: home }
      : undefined;
  const axes = Array.from(home, (center, parameter) => ({
    lower: box.lower[parameter],
    upper: box.upper[parameter],
    isWhole: support.region.integer[parameter] === 1,
    linear: 0,
    kinks: isCharged && !distance ? [{ center, price: charges.radius }] : [],
    squares: [] as Axis["squares"][number][],
  }));
  const coupled: Penalty["coupled"][number][] = [];
  let constant = 0;
  regime.conditions.forEach((condition, index) => {
    const price = charges.conditions[index];
    if (price === 0) return;
    const { of, expression } = condition;
    const terms = expression.terms.filter(([, value]) => value !== 0);
    constant -= price * sideFor(condition, price);
    if (of === "value") {
      constant += price * expression.constant;
      for (const [parameter, value] of terms) axes[parameter].linear += price * value;
    } else if (terms.length === 0) constant += price * statisticAt(condition, home);
    else if (terms.length > 1) coupled.push({ condition, price });
    else {
      const [[parameter, value]] = terms;
      const center = -expression.constant / value;
      if (of === "square") axes[parameter].squares.push({ center, price: price * value ** 2 });
      else axes[parameter].kinks.push({ center, price: price * Math.abs(value) });
    }
  });
  for (const { kinks } of axes) kinks.sort((left, right) => left.center - right.center);

  function add(builder: ConicBuilder, point: readonly Affine[], terms = "all"): Affine {
    if (terms === "all") return addPenalty(builder, set, regime, charges, source, point);
    const conditions = charges.conditions.map((price, index) => (regime.conditions[index].of === "square" ? 0 : price));
    const straight = { radius: distance?.norm === "l2" ? 0 : charges.radius, conditions };
    const sum = addPenalty(builder, set, regime, straight, source, point);
    const left = regime.conditions.reduce(
      (total, { of, upper }, index) => (of === "square" ? total + charges.conditions[index] * upper : total),
      0,
    );
    return { ...sum, constant: sum.constant - left };
  }
  const valueAt = (point: Float64Array): number => penaltyAt(set, regime, charges, { source, point });
  return { support, constant, axes, distance, coupled, home, at: valueAt, add };
}

/** Whether nothing but a `distance` ties the parameters together. */
export const isOnBox = ({ support, coupled }: Penalty): boolean =>
  coupled.length === 0 && support.region.rowLower.length === 0;
