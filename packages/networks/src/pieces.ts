import type { Links } from "./graph";

/**
 * The connected pieces of an undirected graph, over the edges that `joins` accepts: by node, the number of its piece.
 * Pieces are numbered from 0 in the order of their first nodes.
 */
export function findPieces(
  { starts, heads, edgeOf }: Links,
  joins: (edge: number) => boolean = () => true,
): Int32Array {
  const pieceOf = new Int32Array(starts.length - 1).fill(-1);
  let pieces = 0;
  for (let first = 0; first < pieceOf.length; first++) {
    if (pieceOf[first] >= 0) continue;
    pieceOf[first] = pieces++;
    const reached = [first];
    for (const node of reached) {
      for (let arc = starts[node]; arc < starts[node + 1]; arc++) {
        if (pieceOf[heads[arc]] >= 0 || !joins(edgeOf[arc])) continue;
        pieceOf[heads[arc]] = pieceOf[first];
        reached.push(heads[arc]);
      }
    }
  }
  return pieceOf;
}
