export { type EdgeRow, type Graph, type Links, linkNodes, otherEnd, readGraph } from "./graph";
export { findPieces } from "./pieces";
export { distanceBetween, type Places, pairsWithin } from "./places";
export { ShortestPaths } from "./shortest-paths";
