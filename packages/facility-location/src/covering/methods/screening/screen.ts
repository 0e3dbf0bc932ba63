import type { Standing } from "../standing";
import { findPrices } from "./appraise";
import { narrowPart, wholePart, withSettled } from "./part";
import { searchTree } from "./tree";

// What prices can settle before the MILP, for a utility that never falls. If opening a site, or closing it, has a bound
// that the best plan meets, the site stays as it is in that plan. With fewer sites more customers merge, and the
// screening is repeated. A tree then splits on the sites in doubt, for as long as that closes the gap quickly.

/** The screening is repeated if it settled at least this share of the free sites. */
const WORTH_REPEATING = 0.2;

export async function screenSites(standing: Standing): Promise<void> {
  if (standing.coverage.utility.falls || standing.isOver()) return;
  let part = wholePart(standing);
  for (let repeats = true; repeats; ) {
    const search = await findPrices(standing, part, "whole");
    if (standing.isOver()) return;
    const [{ plan }, target] = [standing.best, standing.target()];
    const settled = search.free.filter((site) => (plan[site] ? search.ifClosed : search.ifOpen)[site] <= target);
    part = narrowPart(
      search.part,
      withSettled(part.coverage.limits, settled, (site) => plan[site]),
    );
    standing.narrowTo(part.coverage, settled.length > 0 ? target : -Infinity);
    repeats = settled.length > WORTH_REPEATING * search.free.length;
  }
  if (!standing.isOver()) await searchTree(standing, part);
}
