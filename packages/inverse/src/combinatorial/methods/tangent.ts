import { TOLERANCES } from "@io/core-lp/kit";
import { helpfulLimit } from "../../elements/change";
import type { Elements } from "../../elements/elements";
import { imbalance, leadOf, type Rival } from "../../elements/rival";

/**
 * A rival's lead under the two levels a and b, while some elements stay at their limits and the rest follow the levels:
 * `constant + dropped·a - added·b`. The true lead is convex in the levels, and never below this.
 */
export interface Tangent<Value> {
  readonly constant: Value;
  /** The sums of 1/w over the elements that follow, among those that the rival drops and those that it adds. */
  readonly dropped: Value;
  readonly added: Value;
  /** `dropped - added`: what the lead gains from a common rise of both levels. */
  readonly tilt: Value;
}

export function tangentOf<Value>(
  elements: Elements<Value>,
  rival: Rival,
  isAtLimit: (element: number) => boolean,
): Tangent<Value> {
  const { arithmetic, weights } = elements;
  const { zero, one, add, divide } = arithmetic;
  const [dropped, added] = [rival.dropped, rival.added].map((list) =>
    list.reduce((sum, element) => (isAtLimit(element) ? sum : add(sum, divide(one, weights[element]))), zero),
  );
  const held = (element: number): Value => (isAtLimit(element) ? (helpfulLimit(elements, element) as Value) : zero);
  const tilt = imbalance(arithmetic, dropped, added, TOLERANCES.arithmetic);
  return { constant: leadOf(elements, rival, held).value, dropped, added, tilt };
}
