import { ShortestPaths } from "@io/networks";
import type { Plan } from "../sites/limits";
import type { UpgradeProblem } from "./problem";

export interface Coverage {
  /** From the open sites, as far as they reach. */
  readonly paths: ShortestPaths;
  /** The nodes in reach. */
  readonly nodes: readonly number[];
  readonly demand: number;
}

/** Whom the open sites cover at these lengths, by one search. */
export function coverageOf(problem: UpgradeProblem, open: Plan, lengths: Float64Array): Coverage {
  const { given, siteNodes, demands, reach } = problem;
  const paths = new ShortestPaths(given.graph);
  const sources = siteNodes.filter((_, site) => open[site]);
  const nodes = Array.from(paths.search(sources, lengths, reach).sort());
  return { paths, nodes, demand: nodes.reduce((sum, node) => sum + demands[node], 0) };
}
