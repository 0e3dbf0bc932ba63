import { FRACTIONS, type Fraction, TOLERANCES } from "@io/core-lp/kit";
import { excessesOf, turnoversOf } from "../../network/appraise";
import { type ExactPair, exactFactor } from "../../network/fractions";
import { edgesByNode, propagate } from "../../network/incidence";
import { priceCeilings } from "../../network/mend";
import type { Network } from "../../network/network";
import { exactExcesses } from "../fractions";

// A vertex of the LP shows its basis: the edges strictly between their bounds, and the nodes without surplus or
// shortfall. Each connected piece of those edges is a tree or has one cycle, so the flow follows from the leaves inward.
// The prices spread from the nodes at which they are known, along the edges on which they balance.

const { from: exactly, zero, one } = FRACTIONS;

function basicFlow(network: Network, rounded: Float64Array): Fraction[] | undefined {
  const { from, to, lower, capacity, sink } = network;
  const isOpen = Array.from(rounded, (amount, edge) => lower[edge] < amount && amount < capacity[edge]);
  const flow = Array.from(rounded, (amount, edge) => (isOpen[edge] ? zero : exactly(amount)));
  const excess = exactExcesses(network, flow);
  const turnover = turnoversOf(network, rounded);
  const isTight = Array.from(
    excessesOf(network, rounded),
    (amount, node) => node !== sink && Math.abs(amount) <= TOLERANCES.arithmetic * turnover[node],
  );
  const [leaving, entering] = [edgesByNode(from, excess.length), edgesByNode(to, excess.length)];
  const openAt = (node: number): number[] => [
    ...new Set([...leaving[node], ...entering[node]].filter((edge) => isOpen[edge])),
  ];
  const otherEnd = (edge: number, node: number): number => from[edge] + to[edge] - node;
  /** What a unit on an edge adds to a node's excess. */
  const effect = (edge: number, node: number): Fraction =>
    (to[edge] === node ? exactFactor(network, edge) : zero).sub(from[edge] === node ? one : zero);

  function settle(edge: number, amount: Fraction): void {
    [flow[edge], isOpen[edge]] = [amount, false];
    for (const node of new Set([from[edge], to[edge]])) excess[node] = excess[node].add(amount.mul(effect(edge, node)));
  }

  /** Settles a tight node's last open edge, and gives the node at its other end. */
  function peel(node: number): number | undefined {
    const [edge, ...others] = isTight[node] ? openAt(node) : [];
    if (edge === undefined || others.length > 0 || effect(edge, node).n === 0n) return undefined;
    settle(edge, excess[node].neg().div(effect(edge, node)));
    return otherEnd(edge, node);
  }

  /** The flow on an edge of a cycle. Going round, each flow is `fixed + share·t`, where t is that one. */
  function roundCycle(first: number): Fraction | undefined {
    const start = from[first];
    let [edge, fixed, share] = [first, zero, one];
    for (let node = to[first]; node !== start; node = otherEnd(edge, node)) {
      const [next, ...others] = openAt(node).filter((each) => each !== edge);
      if (next === undefined || others.length > 0 || from[next] === to[next]) return undefined;
      const [brought, divisor] = [effect(edge, node), effect(next, node).neg()];
      [edge, fixed, share] = [next, fixed.mul(brought).add(excess[node]).div(divisor), share.mul(brought).div(divisor)];
    }
    const divisor = share.mul(effect(edge, start)).add(effect(first, start));
    return divisor.n === 0n ? undefined : fixed.mul(effect(edge, start)).add(excess[start]).neg().div(divisor);
  }

  propagate(excess.length, (node, wake) => {
    const next = peel(node);
    if (next !== undefined) wake(next);
  });
  for (let edge = isOpen.indexOf(true); edge >= 0; edge = isOpen.indexOf(true, edge)) {
    const amount = roundCycle(edge);
    if (!amount) return undefined;
    settle(edge, amount);
    for (let node: number | undefined = to[edge]; node !== undefined; ) node = peel(node);
  }
  return flow;
}

function basicPrices(network: Network, rounded: Float64Array): Fraction[] {
  const { from, to, gains } = network;
  const isTie = (left: number, right: number): boolean => Math.abs(left - right) <= TOLERANCES.arithmetic * left;
  const ceiling = priceCeilings(network);
  const prices = Array.from(rounded, (price, node) =>
    isTie(price, ceiling[node]) ? exactly(ceiling[node]) : undefined,
  );
  const [leaving, entering] = [edgesByNode(from, prices.length), edgesByNode(to, prices.length)];
  propagate(prices.length, (node, wake) => {
    const price = prices[node];
    if (!price) return;
    for (const edge of [...leaving[node], ...entering[node]]) {
      const other = from[edge] + to[edge] - node;
      if (prices[other] || !isTie(rounded[from[edge]], gains[edge].valueAt(rounded[to[edge]]))) continue;
      prices[other] =
        other === from[edge] ? price.mul(exactFactor(network, edge)) : price.div(exactFactor(network, edge));
      wake(other);
    }
  });
  return prices.map((price) => price ?? zero);
}

/** Solves the basis of an optimal vertex again in fractions. The outcome is still to be checked. */
export function solveBasis(network: Network, flow: Float64Array, prices: Float64Array): ExactPair | undefined {
  const exactFlow = basicFlow(network, flow);
  return exactFlow && { flow: exactFlow, prices: basicPrices(network, prices) };
}
