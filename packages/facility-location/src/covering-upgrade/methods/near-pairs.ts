import { type IoError, NONZEROS_RULE, type Run, unsupported } from "@io/core-lp/kit";
import { ShortestPaths } from "@io/networks";
import { DistanceBounds, type NearNode } from "../distance-bounds";
import { shortened } from "../network";
import type { Candidate, UpgradeProblem } from "../problem";

interface NearSite extends Candidate {
  /** The nodes that may be assigned to it, its own among them. */
  readonly near: readonly NearNode[];
}

export const tooLarge = (method: string): IoError =>
  unsupported(
    `the model of ${method} would be too large: ${NONZEROS_RULE}; list fewer \`sites\`, give a maxReduction to fewer edges or a smaller radius, or use the method greedy`,
    { key: "method" },
  );

/** Without Algorithm 1, every node may be assigned to a site, and the bound on its distance is that of test ii). */
function everyNode({ network }: UpgradeProblem): DistanceBounds["near"] {
  const paths = new ShortestPaths(network.graph);
  const shortest = shortened(network, network.maxReductions);
  return ({ node: source }, isWanted = () => true) => {
    paths.search([source], network.lengths);
    const today = paths.distances.slice();
    paths.search([source], shortest);
    return [...today.keys()]
      .filter(isWanted)
      .map((node) => ({ node, today: today[node], least: paths.distances[node] }));
  };
}

/** Each candidate with its nodes, until the run must stop. A caller can count its model's size on the way. */
export async function* nearSites(
  problem: UpgradeProblem,
  run: Run,
  isWanted?: (node: number) => boolean,
): AsyncGenerator<NearSite> {
  const bounds = new DistanceBounds(problem.network, problem.reach);
  const nearTo = problem.preprocess ? bounds.near.bind(bounds) : everyNode(problem);
  for (const candidate of problem.candidates) {
    if (run.mustStop()) return;
    yield { ...candidate, near: nearTo(candidate, isWanted) };
    await run.pause();
  }
}
