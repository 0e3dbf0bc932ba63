/** By node, the edges that have it as this end. Loops are among them. */
export function edgesByNode(ends: Int32Array, nodeCount: number): number[][] {
  const edges = Array.from({ length: nodeCount }, (): number[] => []);
  ends.forEach((node, edge) => {
    edges[node].push(edge);
  });
  return edges;
}

/** Visits every node, and again each node that a visit wakes, until none is awake or `mostVisits` are used up. */
export function propagate(
  nodeCount: number,
  visit: (node: number, wake: (node: number) => void) => void,
  mostVisits = Infinity,
): void {
  const queue = Array.from({ length: nodeCount }, (_, node) => node);
  const isWaiting = new Uint8Array(nodeCount).fill(1);
  function wake(node: number): void {
    if (!isWaiting[node]) queue.push(node);
    isWaiting[node] = 1;
  }
  for (let next = 0; next < queue.length && next < mostVisits; next++) {
    isWaiting[queue[next]] = 0;
    visit(queue[next], wake);
  }
}
