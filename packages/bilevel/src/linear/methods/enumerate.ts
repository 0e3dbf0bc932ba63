import { eachIntegerPoint, type Findings } from "@io/core-lp/kit";
import { decisionAt, linkingRegion } from "../linking-region";
import type { LinearDetails } from "../result";
import type { Search } from "./search";

/** Values every combination of linking values that the rows over those alone allow. */
export async function enumerate(search: Search): Promise<Findings<LinearDetails>> {
  const { problem, context } = search;
  const { run } = context;
  const combinations = eachIntegerPoint(linkingRegion(problem), () => !run.mustStop() && search.bestCost > -Infinity);
  let isDecided = true;
  for (let next = combinations.next(); ; next = combinations.next()) {
    if (next.done) return search.end(next.value && isDecided ? Infinity : -Infinity);
    run.iterations++;
    const { status } = await search.value(decisionAt(problem, next.value));
    isDecided &&= status !== "undecided";
  }
}
