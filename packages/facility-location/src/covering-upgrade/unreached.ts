import { count, type Run, someNames } from "@io/core-lp/kit";
import { ShortestPaths } from "@io/networks";
import { DistanceBounds } from "./distance-bounds";
import { shortened } from "./network";
import type { UpgradeProblem } from "./problem";

/** The customers that Algorithm 1 rules out for every site. If the run must stop, they are those of test ii) alone. */
export async function findUnreachable(problem: UpgradeProblem, run: Run): Promise<number[]> {
  const { network, candidates, customerNodes, reach } = problem;
  const paths = new ShortestPaths(network.graph);
  const sources = candidates.map(({ node }) => node);
  const isHopeful = new Set(paths.search(sources, shortened(network, network.maxReductions), reach));
  paths.search(sources, network.lengths, reach);
  const doubtful = new Set(customerNodes.filter((node) => isHopeful.has(node) && paths.distances[node] > reach));
  const bounds = new DistanceBounds(network, reach);
  for (const candidate of candidates) {
    if (run.mustStop()) doubtful.clear();
    if (doubtful.size === 0) break;
    for (const { node } of bounds.near(candidate, (node) => doubtful.has(node))) doubtful.delete(node);
    await run.pause();
  }
  return [...customerNodes.keys()].filter((at) => !isHopeful.has(customerNodes[at]) || doubtful.has(customerNodes[at]));
}

/** The demand of all customers but these. */
export function demandWithout({ customerNodes, demands }: UpgradeProblem, customers: readonly number[]): number {
  const isLeftOut = new Set(customers);
  return customerNodes.reduce((sum, node, customer) => sum + (isLeftOut.has(customer) ? 0 : demands[node]), 0);
}

export function warnOfUnreached(ids: readonly string[], run: Run): void {
  if (ids.length === 0) return;
  const whom = `${count(ids.length, "customer")}, even with the upgrades that the budget could buy`;
  run.warn(`No site reaches ${whom}: ${someNames(ids)}.`);
}
