import { type Run, TOLERANCES } from "@io/core-lp/kit";
import { type AmbiguitySet, type Atom, isPinned, placeOf } from "../set/set";
import { cheapestPricing } from "./cheapest";
import { findWorstCase, type Valued } from "./oracle";
import { scanPricing } from "./scan";

// A point is reachable if some distribution of the set gives it mass. Only there must a plan have recourse.

/** A point that can get no more mass than this is out of reach. */
const LEAST_MASS = 10 * TOLERANCES.noise;
const question = { tolerance: (): number => LEAST_MASS / 2, enough: LEAST_MASS };

/** Whether it is plain without a solve that every point of the support is reachable. */
export const reachesEverywhere = (set: AmbiguitySet): boolean =>
  !isPinned(set) && set.regimes.some(({ conditions }) => conditions.length === 0);

const startsOf = (set: AmbiguitySet): Atom[] => set.regimes.flatMap(({ start }) => start);

/** The reachable scenarios of a finite set whose regimes have their starts, in order. */
export async function reachableScenarios(set: AmbiguitySet, run: Run): Promise<number[]> {
  const { support } = set;
  if (support.type !== "finite") return [];
  // Each round puts as much mass as it can on the scenarios that have had none.
  const isNew = new Float64Array(support.scenarios.count).fill(1);
  if (reachesEverywhere(set)) return [...isNew.keys()];
  for (let found: readonly Atom[] = startsOf(set); found.some(({ scenario = 0 }) => isNew[scenario]); ) {
    for (const { scenario = 0 } of found) isNew[scenario] = 0;
    if (isPinned(set)) break;
    const atoms = startsOf(set).map((atom) => ({ ...atom, value: 0 }));
    const worst = await findWorstCase({ ...question, set, atoms, pricing: scanPricing(set, isNew) }, run);
    found = worst.value > LEAST_MASS ? worst.atoms : [];
  }
  return [...isNew.keys()].filter((scenario) => !isNew[scenario]);
}

/** Whether a point of a settled set's support is reachable. It gives no answer if the run must stop. */
export async function isReachable(set: AmbiguitySet, point: Float64Array, run: Run): Promise<boolean | undefined> {
  if (set.support.type === "finite" || reachesEverywhere(set)) return true;
  const place = placeOf({ point });
  const here = Array.from(set.weights, (_, source): Valued => ({ source, point, value: 1 }));
  const atoms = [...here, ...startsOf(set).map((atom) => ({ ...atom, value: Number(placeOf(atom) === place) }))];
  const { value } = await findWorstCase({ ...question, set, atoms, pricing: cheapestPricing(set, run) }, run);
  return value > LEAST_MASS || (run.mustStop() ? undefined : false);
}
