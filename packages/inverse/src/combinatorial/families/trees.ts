import { cheapestForest, type Graph, RootedForest } from "@io/networks";
import type { Elements } from "../../elements/elements";
import { faultOfForest } from "../../elements/forest";
import type { Family } from "./family";

/** The spanning trees of a graph, or its forests with a tree for each piece. */
export function spanningTrees<Value>({ arithmetic, isChosen }: Elements<Value>, graph: Graph): Family<Value> {
  let forest: RootedForest | undefined;
  return {
    description: "spanning trees",
    cheapest: (costs) => cheapestForest(arithmetic, graph, costs),
    faultOf: (set) => faultOfForest(graph, set),
    // Each new edge can replace the dearest edge on its path in the chosen tree.
    partsOf({ added, column }, costs) {
      forest ??= new RootedForest(graph, isChosen);
      const dearest = forest.dearestOnPaths(costs.map(arithmetic.toNumber));
      return added.map((edge) => ({ dropped: [dearest[edge]], added: [edge], column }));
    },
  };
}
