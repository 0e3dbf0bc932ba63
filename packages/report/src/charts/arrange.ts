import { dot, type NetworkLink } from "@io/core-lp/kit";
import { extentOf } from "./drawing";

// Places for the nodes of a connected network, by stress majorization: the distance on the page between any two
// nodes is brought near the number of links between them.

export type Place = readonly [x: number, y: number];

const ROUNDS = 80;

/** How far places reach across, and up. */
export const extentsOf = (places: readonly Place[]): [low: number, high: number][] =>
  [0, 1].map((axis) => extentOf(places.map((at) => at[axis])));

function centered(values: Float64Array): Float64Array {
  const middle = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.map((value) => value - middle);
}

/** The number of links between any two nodes. */
function hopsBetween(nodeCount: number, links: readonly NetworkLink[]): Float64Array[] {
  const neighbors = Array.from({ length: nodeCount }, (): number[] => []);
  for (const { from, to } of links) {
    neighbors[from].push(to);
    neighbors[to].push(from);
  }
  return neighbors.map((_, start) => {
    const hops = new Float64Array(nodeCount).fill(Infinity);
    hops[start] = 0;
    const queue = [start];
    for (const node of queue) {
      for (const next of neighbors[node].filter((other) => hops[other] === Infinity)) {
        hops[next] = hops[node] + 1;
        queue.push(next);
      }
    }
    return hops;
  });
}

/** The two directions in which the nodes spread most, by classical scaling. It starts the search untangled. */
function firstPlaces(hops: readonly Float64Array[]): Float64Array[] {
  const axes: Float64Array[] = [];
  const squares = hops.map((row) => row.map((value) => value * value));
  for (const turn of [1, 2]) {
    let axis = Float64Array.from(hops, (_, node) => Math.sin(turn + node * node));
    for (let round = 0; round < ROUNDS; round++) {
      let next = centered(axis);
      for (const other of axes) {
        const share = dot(next, other);
        next = next.map((value, node) => value - share * other[node]);
      }
      const length = Math.sqrt(dot(next, next)) || 1;
      const unit = next.map((value) => value / length);
      axis = round === ROUNDS - 1 ? unit : unit.map((value, node) => value - dot(squares[node], unit));
    }
    axes.push(axis);
  }
  return axes;
}

/** Turns places so that they spread most from left to right, and most links lead that way. */
function turned(xs: Float64Array, ys: Float64Array, links: readonly NetworkLink[]): Place[] {
  const [across, up] = [xs, ys].map(centered);
  const angle = Math.atan2(2 * dot(across, up), dot(across, across) - dot(up, up)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const places = Array.from(across, (x, node): Place => [x * cos + up[node] * sin, up[node] * cos - x * sin]);
  const drift = links.reduce((sum, { from, to }) => sum + places[to][0] - places[from][0], 0);
  return drift < 0 ? places.map(([x, y]) => [-x, y]) : places;
}

export function arrange(nodeCount: number, links: readonly NetworkLink[]): Place[] {
  const hops = hopsBetween(nodeCount, links);
  // A nudge parts nodes that have the same neighbors.
  const [xs, ys] = firstPlaces(hops).map((axis, turn) =>
    axis.map((value, node) => value + 0.01 * Math.sin(7 * node + turn)),
  );
  for (let round = 0; round < ROUNDS && nodeCount > 1; round++) {
    hops.forEach((wanted, node) => {
      let [x, y, weights] = [0, 0, 0];
      for (let other = 0; other < nodeCount; other++) {
        if (other === node) continue;
        const dx = xs[node] - xs[other];
        const dy = ys[node] - ys[other];
        const stretch = wanted[other] / (Math.sqrt(dx * dx + dy * dy) || 1);
        const weight = 1 / (wanted[other] * wanted[other]);
        x += weight * (xs[other] + stretch * dx);
        y += weight * (ys[other] + stretch * dy);
        weights += weight;
      }
      xs[node] = x / weights;
      ys[node] = y / weights;
    });
  }
  return turned(xs, ys, links);
}
