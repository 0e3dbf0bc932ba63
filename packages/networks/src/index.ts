export { type EdgeRow, type Graph, otherEnd, readGraph } from "./graph";
export { distanceBetween, type Places, pairsWithin } from "./places";
export { ShortestPaths } from "./shortest-paths";
