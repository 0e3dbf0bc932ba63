export { Assignment, twoSides } from "./assignment";
export { acyclicOrder, cheapestPath } from "./cheapest-path";
export { type EdgeRow, type Graph, type Links, linkNodes, otherEnd, readGraph } from "./graph";
export { findPieces } from "./pieces";
export { distanceBetween, type Places, pairsWithin } from "./places";
export { forEachSegment, RootedForest } from "./rooted-forest";
export { ShortestPaths } from "./shortest-paths";
export { cheapestForest, edgesByCost } from "./spanning-forest";
export { UnionFind } from "./union-find";
