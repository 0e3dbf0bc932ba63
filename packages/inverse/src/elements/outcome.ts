import { type Change, sizeNoise, sizeOf } from "./change";
import type { Elements } from "./elements";
import { leastSize } from "./least-size";
import type { Witness } from "./rival";

/** What a method has established so far. */
export interface Knowledge<Value> {
  /** A change under which the chosen set is confirmed to be best. */
  readonly change?: Change<Value>;
  /** What proves the bound, or that there is no answer. */
  readonly witnesses?: readonly Witness<Value>[];
  /** What the witnesses prove, if a method on its way has that at hand. */
  readonly bound?: Value;
  readonly infeasible?: boolean;
  readonly unfinished?: boolean;
}

/** The size of the change, and the bound. A final bound is computed from the witnesses, as `verify` will. */
export function outcomeOf<Value>(
  elements: Elements<Value>,
  { change, witnesses = [], bound: known }: Knowledge<Value>,
): { objective: Value | null; bound: Value | null } {
  const { subtract, isPositive } = elements.arithmetic;
  const bound = known ?? leastSize(elements, witnesses);
  if (!change) return { objective: null, bound };
  const size = sizeOf(elements, change);
  const noise = sizeNoise(elements, change);
  if (bound !== null && isPositive(subtract(size, bound), noise)) return { objective: size, bound };
  // A common shift has a span of 0, whatever rounding does to it.
  const objective = bound !== null && !isPositive(bound) && !isPositive(size, noise) ? bound : size;
  return { objective, bound: objective };
}
