import { badInput, count, type NameIndex } from "@io/core-lp/kit";
import { marksOf, readSet } from "../../elements/elements";
import type { CheapestSet } from "../schema";
import type { Family } from "./family";

export const keyOfSet = (set: readonly number[]): string => Int32Array.from(set).sort().join();

export function listedSets(sets: readonly (readonly number[])[]): Family {
  let keys: Set<string> | undefined;
  return {
    description: count(sets.length, "listed set"),
    cheapest({ zero, add, compare }, costs) {
      const totals = sets.map((set) => set.reduce((sum, element) => add(sum, costs[element]), zero));
      return sets[totals.reduce<number>((best, total, at) => (compare(total, totals[best]) < 0 ? at : best), 0)];
    },
    faultOf(set) {
      keys ??= new Set(sets.map(keyOfSet));
      return keys.has(keyOfSet(set)) ? undefined : "it is not among the listed sets";
    },
  };
}

/** The sets that a user's function returns. It computes in doubles. */
export function setsByFunction(ids: NameIndex, solve: CheapestSet): Family {
  async function cheapest(costs: ArrayLike<number>): Promise<number[]> {
    const found = await solve(ids.toVector(costs));
    if (!Array.isArray(found)) throw badInput("the function must return an array of ids", { key: "family" });
    return readSet(ids, found.map(String), "family");
  }
  return {
    description: "the sets that a function gives",
    cheapest: ({ toNumber }, costs) => cheapest(costs.map(toNumber)),
    // A set is a member just if it is the cheapest when its own elements cost -1 and all others 1.
    async faultOf(set) {
      const found = await cheapest(Array.from(marksOf(set, ids.names.length), (mark) => 1 - 2 * mark));
      return keyOfSet(found) === keyOfSet(set) ? undefined : "the function gives another even where all costs favor it";
    },
  };
}
