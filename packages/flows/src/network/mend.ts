import { TOLERANCES } from "@io/core-lp/kit";
import { excessesOf, isHard, ROUNDING, turnoversOf } from "./appraise";
import { edgesByNode, propagate } from "./incidence";
import type { Network } from "./network";

/** Round a cycle, mending could go on forever. */
const VISITS_PER_NODE = 40;

/** A flow in which each hard node that was short sends less, as far as that serves it. */
export function trimFlow(network: Network, given: Float64Array): Float64Array {
  const { from, to, gains, lower, supply } = network;
  const flow = given.slice();
  const [excess, turnover] = [excessesOf(network, flow), turnoversOf(network, flow)];
  let leaving: number[][] | undefined;
  function trim(node: number, wake: (node: number) => void): void {
    if (!isHard(network, node) || !(excess[node] < -TOLERANCES.arithmetic * turnover[node])) return;
    leaving ??= edgesByNode(from, supply.length);
    const edges = leaving[node].filter((edge) => flow[edge] > lower[edge]);
    const sent = edges.reduce((sum, edge) => sum + flow[edge] - lower[edge], 0);
    const kept = Math.max(0, 1 + excess[node] / sent);
    for (const edge of edges) {
      const less = lower[edge] + kept * (flow[edge] - lower[edge]);
      excess[node] += flow[edge] - less;
      excess[to[edge]] += gains[edge].valueAt(less) - gains[edge].valueAt(flow[edge]);
      flow[edge] = less;
      wake(to[edge]);
    }
  }
  propagate(supply.length, trim, VISITS_PER_NODE * supply.length);
  return flow;
}

/**
 * Prices within their limits, under which no edge without a capacity earns more the more it carries. A solver's miss
 * both by its tolerances, and the second would make their bound infinite. `ceiling` is by node, and the sink's is its price.
 */
export function settlePrices(network: Network, given: Float64Array, ceiling: Float64Array): Float64Array {
  const { from, to, gains, capacity, sink } = network;
  const prices = given.map((price, node) => Math.min(node === sink ? Infinity : Math.max(price, 0), ceiling[node]));
  if (!capacity.includes(Infinity)) return prices;
  const lastSlope = (edge: number): number =>
    capacity[edge] === Infinity ? (gains[edge].lines?.at(-1)?.slope ?? 0) : 0;
  const earns = (edge: number): boolean => prices[to[edge]] * lastSlope(edge) > (1 + ROUNDING) * prices[from[edge]];

  const [entering, leaving] = [edgesByNode(to, prices.length), edgesByNode(from, prices.length)];
  function raiseSenders(node: number, wake: (node: number) => void): void {
    for (const edge of entering[node]) {
      if (!earns(edge) || prices[from[edge]] === ceiling[from[edge]]) continue;
      prices[from[edge]] = Math.min(ceiling[from[edge]], prices[node] * lastSlope(edge));
      wake(from[edge]);
    }
  }
  function lowerReceivers(node: number, wake: (node: number) => void): void {
    for (const edge of leaving[node]) {
      if (!earns(edge) || to[edge] === sink) continue;
      prices[to[edge]] = prices[node] / lastSlope(edge);
      wake(to[edge]);
    }
  }
  for (const visit of [raiseSenders, lowerReceivers]) propagate(prices.length, visit, VISITS_PER_NODE * prices.length);
  return prices;
}

/** By node, the most that a price may be: 1 at the sink, and elsewhere the penalty. */
export const priceCeilings = ({ penalty, sink }: Network): Float64Array =>
  penalty.map((amount, node) => (node === sink ? 1 : amount));

/** The same for prices that prove infeasibility, which only hard nodes may have. */
export const proofCeilings = (network: Network): Float64Array =>
  network.penalty.map((_, node) => (isHard(network, node) ? Infinity : 0));
