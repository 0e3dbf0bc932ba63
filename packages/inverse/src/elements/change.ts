import { type Arithmetic, TOLERANCES, tidy } from "@io/core-lp/kit";
import type { Elements } from "./elements";

// Costs that are to be best should be low, and all others high. So among the changes q whose weighted values w·q lie
// between two levels a <= b, none serves the chosen elements better than
//
//   q = max(a / w, lower) on them,   q = min(b / w, upper) elsewhere.
//
// That is within the limits if a <= min w·upper and b >= max w·lower (Lemma 1 and Corollary 2 of Bérczi,
// Mendoza-Cadena and Varga).

/** By element, what is added to its costs. */
export type Change<Value> = readonly Value[];

/** The weighted change of the chosen elements, and that of the others. */
export interface Levels<Value> {
  readonly low: Value;
  readonly high: Value;
}

export function clamp<Value>(
  { min, max }: Arithmetic<Value>,
  value: Value,
  least: Value | null,
  most: Value | null,
): Value {
  const raised = least === null ? value : max(value, least);
  return most === null ? raised : min(raised, most);
}

export function changeAt<Value>(elements: Elements<Value>, { low, high }: Levels<Value>, element: number): Value {
  const { arithmetic, weights, lower, upper, isChosen } = elements;
  const wanted = arithmetic.divide(isChosen[element] ? low : high, weights[element]);
  return clamp(arithmetic, wanted, lower[element], upper[element]);
}

export const twoLevelChange = <Value>(elements: Elements<Value>, levels: Levels<Value>): Change<Value> =>
  elements.weights.map((_, element) => changeAt(elements, levels, element));

/** The change that the limits force: none, unless they exclude 0. */
export const forcedChange = <Value>(elements: Elements<Value>): Change<Value> =>
  twoLevelChange(elements, { low: elements.arithmetic.zero, high: elements.arithmetic.zero });

export const costsAfter = <Value>({ arithmetic, costs }: Elements<Value>, change: Change<Value>, column = 0): Value[] =>
  costs[column].map((cost, element) => arithmetic.add(cost, change[element]));

/** The limit that an element meets as its change serves the chosen ones better and better. */
export const helpfulLimit = <Value>({ isChosen, lower, upper }: Elements<Value>, element: number): Value | null =>
  isChosen[element] ? lower[element] : upper[element];

/** The most that the limits allow for the low level, and the least for the high one. */
export function levelLimits<Value>({ arithmetic, weights, lower, upper }: Elements<Value>): Levels<Value | null> {
  const { multiply, min, max } = arithmetic;
  const extreme = (limits: readonly (Value | null)[], pick: (left: Value, right: Value) => Value): Value | null =>
    limits.reduce<Value | null>((found, limit, element) => {
      if (limit === null) return found;
      const level = multiply(limit, weights[element]);
      return found === null ? level : pick(found, level);
    }, null);
  return { low: extreme(upper, min), high: extreme(lower, max) };
}

/** The levels `-size` and `size`, which `linf` uses. */
export const mirrored = <Value>({ negate }: Arithmetic<Value>, size: Value): Levels<Value> => ({
  low: negate(size),
  high: size,
});

export function sizeOf<Value>({ arithmetic, weights, norm }: Elements<Value>, change: Change<Value>): Value {
  const { zero, add, subtract, multiply, negate, min, max, from, toNumber } = arithmetic;
  const weighted = change.map((value, element) => multiply(value, weights[element]));
  if (weighted.length === 0) return zero;
  if (norm === "l1") return weighted.reduce((sum, value) => add(sum, max(value, negate(value))), zero);
  if (norm === "l2") return from(Math.sqrt(weighted.reduce((sum, value) => sum + toNumber(value) ** 2, 0)));
  const [least, most] = [min, max].map((pick) => weighted.reduce((found, value) => pick(found, value)));
  return norm === "span" ? subtract(most, least) : max(most, negate(least));
}

/** `verify` allows this many times the noise that the methods allow themselves. */
export const LENIENCE = 100;

/** How far rounding may move a new cost. The change was computed, so it is less sure than the cost that was given. */
export function costNoise<Value>({ isExact, toNumber }: Arithmetic<Value>, cost: Value, change: Value): number {
  if (isExact) return 0;
  return (TOLERANCES.arithmetic * Math.abs(toNumber(cost)) + TOLERANCES.noise * Math.abs(toNumber(change))) / LENIENCE;
}

/** How far rounding may move the size of a change that is read from old and new costs. */
export function sizeNoise<Value>({ arithmetic, costs, weights, norm }: Elements<Value>, change: Change<Value>): number {
  let total = 0;
  for (const column of costs) {
    for (const [element, value] of change.entries()) {
      if (arithmetic.compare(value, arithmetic.zero) === 0) continue;
      const noise = arithmetic.toNumber(weights[element]) * costNoise(arithmetic, column[element], value);
      total = norm === "l1" || norm === "l2" ? total + noise : Math.max(total, 2 * noise);
    }
  }
  return total;
}

/** A cost after its change, without the noisy last digits of the sum, unless the change needs them. */
export function newCost(cost: number, change: number): number {
  if (change === 0) return cost + 0;
  const sum = cost + change;
  const short = tidy(sum);
  const noise = Number.EPSILON * Math.abs(sum) + (TOLERANCES.arithmetic / LENIENCE) * Math.abs(change);
  return Math.abs(short - sum) <= noise ? short : sum;
}
