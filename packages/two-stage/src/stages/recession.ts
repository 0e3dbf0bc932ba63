import { ALONE, recessionCone } from "@io/core-lp/kit";
import type { Stages } from "./stages";

/**
 * The problem over directions: a plan here is a ray of the first stage within [-1, 1], and its cost is the rate at which
 * the true cost changes far along it. So a feasible problem is unbounded exactly if some plan here costs less than 0.
 */
export function recessionOf({ first, second, set }: Stages): Stages {
  const cone = recessionCone(second, second.costs);
  const opened = (bounds: Float64Array): Float64Array => bounds.map((bound) => (bound === 0 ? 0 : bound * Infinity));
  return {
    first: { ...first, ...recessionCone(first, first.costs), constant: 0 },
    second: {
      ...second,
      ...cone,
      lower: opened(cone.lower),
      upper: opened(cone.upper),
      constant: 0,
      offset: 0,
      uncertain: second.uncertain.filter(({ column }) => column !== ALONE),
    },
    set,
  };
}
