import { lossOf } from "../fits/scene";
import type { Part } from "./parts";
import { boundOf, type Fitter, joinedFit, membersOf, type Workshop } from "./standing";

// Algorithms 2 and 4. Each experiment is fitted alone, and joins the earlier ones if the cones still meet, which by
// Corollary 3 keeps the fit optimal. If they do not, all experiments so far go into one MILP, which starts from the optimal
// vertices of the last costs. The lone fits do not depend on each other, so they are all made first.

export function decomposition({ judge }: Workshop): Fitter {
  let settled: Part[] = [];
  return async (standing) => {
    const waiting = await standing.fitNewcomers(settled);
    let lastCosts: Float64Array | undefined;
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      settled.push(next);
      const witness = await judge.witnessOf(joinedFit(settled), standing.rank);
      if (!witness) {
        const tried = lastCosts && (await standing.tryCosts(lastCosts, joinedFit([...settled, ...waiting])));
        const request = standing.requestFor(settled.flatMap(membersOf), boundOf(settled));
        const warm = tried?.slice(0, request.start.length);
        const isBetter = warm && lossOf(warm) < lossOf(request.start) && (await judge.witnessOf(warm, standing.rank));
        const start = isBetter ? warm : request.start;
        settled = await standing.fitParts([{ ...request, start }], waiting);
      }
      lastCosts = witness ?? (await judge.witnessOf(joinedFit(settled), standing.rank));
    }
    return settled;
  };
}
