import { count, type Method } from "@io/core-lp/kit";
import type { TreeProblem } from "../problem";
import type { TreeDetails } from "../result";
import { type MatchingState, matchingMethod, refusesMatching } from "./matching";
import { explicitPaths, heavyPaths, type PathNetwork, pathLengths } from "./network";

// Figure 1 of Ahuja and Orlin. A node is labeled if an alternating path leads to it from an unmatched tree edge. An
// edge on offer is matched if one of its inputs is labeled, and the labels are then computed anew, through the matched
// edges alone. That takes O(n·d) for each of n augmentations, where d is the most inputs that an edge has: O(n³) in all
// on the path graph (Theorem 1), and O(n² log n) on the network of heavy paths (Theorem 2).

/** The arcs of the path graph that may be stored, which take about 0.5 GB. */
const MOST_ARCS = 50_000_000;

function labelingMatcher({ forest }: TreeProblem, network: PathNetwork, state: MatchingState): (edge: number) => void {
  const { mates, fixedBy } = state;
  const places = Array.from(forest.edgeAt.keys()).filter((place) => forest.edgeAt[place] >= 0);
  /** By node, the joints and the matched edges that it leads to. */
  const [joints, edges] = [0, 1].map(() => Array.from({ length: network.size }, (): number[] => []));
  for (const [joint, ...inputs] of network.joints) for (const input of inputs) joints[input].push(joint);
  /** By matched edge, its place. */
  const placeOf = new Int32Array(forest.from.length);
  const isLabeled = new Uint8Array(network.size);
  /** By labeled node, the last tree edge before it on its alternating path. */
  const before = new Int32Array(network.size);
  const queue = new Int32Array(network.size);
  const lastPlace = (node: number): number => (node < mates.length ? node : before[node]);

  function relabel(): void {
    let end = 0;
    const label = (node: number, from: number): void => {
      isLabeled[node] = 1;
      before[node] = from;
      queue[end++] = node;
    };
    isLabeled.fill(0);
    for (const place of places) if (mates[place] < 0) label(place, -1);
    for (let next = 0; next < end; next++) {
      const node = queue[next];
      const from = lastPlace(node);
      for (const joint of joints[node]) if (!isLabeled[joint]) label(joint, from);
      for (const edge of edges[node]) if (!isLabeled[placeOf[edge]]) label(placeOf[edge], from);
    }
  }

  function augment(offered: number, input: number): void {
    for (let edge = offered, place = lastPlace(input); place >= 0; place = before[place]) {
      const freed = mates[place];
      mates[place] = edge;
      placeOf[edge] = place;
      edge = freed;
    }
  }

  let unmatched = places.length;
  relabel();
  return (edge) => {
    const inputs = unmatched > 0 ? network.inputsOf(edge) : [];
    const labeled = inputs.find((node) => isLabeled[node]);
    if (labeled === undefined) return;
    augment(edge, labeled);
    unmatched--;
    for (const input of inputs) edges[input].push(edge);
    relabel();
    for (const place of places) if (!isLabeled[place] && fixedBy[place] < 0) fixedBy[place] = edge;
  };
}

export const heavyPath = matchingMethod(
  "The paper's faster method, in O(n² log n): as `path-graph`, on a network of heavy paths.",
  (problem, state) => labelingMatcher(problem, heavyPaths(problem.forest), state),
);

function refusesSize({ forest, chosen }: TreeProblem): string | undefined {
  const longest = pathLengths(forest).sort().reverse().subarray(0, chosen.length);
  if (longest.reduce((sum, length) => sum + length, 0) <= MOST_ARCS) return undefined;
  return `could have to store more than ${count(MOST_ARCS, "arc")} for the paths of this tree; use contraction`;
}

export const pathGraph: Method<TreeProblem, TreeDetails> = {
  ...matchingMethod(
    "The paper's first method, in O(n³): matches tree edges with cheaper rivals, over explicit paths.",
    (problem, state) => labelingMatcher(problem, explicitPaths(problem.forest), state),
  ),
  refuses: (problem) => refusesMatching(problem) ?? refusesSize(problem),
};
