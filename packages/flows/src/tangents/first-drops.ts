import { bisect } from "@io/core-lp/kit";
import type { Network } from "../network/network";
import type { Proposal } from "./program";

/**
 * The flows worth trying for a proposal. On an empty edge that starts infinitely steep, every tangent promises more than
 * arrives, and for `log(x)` infinitely more. A drop of flow, often far too small for the LP, keeps that promise.
 */
export function flowsNear(network: Network, { promised: byLines, flow }: Proposal): Float64Array[] {
  const { from, to, gains, lower, capacity, supply, demand, sink } = network;
  const isCurved = (edge: number): boolean => lower[edge] < capacity[edge] && !gains[edge].lines;
  const empty = [...flow.keys()].filter(
    (edge) => flow[edge] === lower[edge] && isCurved(edge) && gains[edge].slopeAt(lower[edge]) === Infinity,
  );
  if (empty.length === 0) return [flow];

  const promised = flow.map((amount, edge) => gains[edge].valueAt(amount));
  const claimants = new Int32Array(supply.length);
  for (const edge of empty) {
    promised[edge] = byLines[edge];
    claimants[to[edge]]++;
  }
  const excess = supply.map((amount, node) => amount - demand[node]);
  promised.forEach((arrival, edge) => {
    excess[from[edge]] -= flow[edge];
    excess[to[edge]] += arrival;
  });

  const wetted = flow.slice();
  for (const edge of empty) {
    // What a node can spare need not arrive. A share is kept back for the drops that it sends itself.
    const spare = to[edge] === sink ? 0 : Math.max(0, excess[to[edge]]) / (claimants[to[edge]] + 1);
    const isEnough = (amount: number): boolean => gains[edge].valueAt(amount) >= promised[edge] - spare;
    if (!isEnough(lower[edge])) wetted[edge] = bisect(isEnough, lower[edge], capacity[edge]);
  }
  return [flow, wetted];
}
