import { type Arithmetic, TOLERANCES } from "@io/core-lp/kit";
import { maximumFlow, UnionFind } from "@io/networks";
import { firstBuyer, type LinearMarket } from "./market";

// Prices p by node are an equilibrium of a linear market if no bid u(i, j)·p(i) exceeds the price p(j), and if money can
// flow on the edges where the two are equal so that each good takes in p(j)·supply(j) and each buyer spends
// m(i) + c(i)·p(i) (Végh, Section 8.1).

/** The edges on which the bid equals the price, or the first edge on which it is higher. */
export function tightEdges<Value>(
  arithmetic: Arithmetic<Value>,
  { network: { from, to }, rates }: LinearMarket,
  prices: readonly Value[],
): { readonly tight: number[] } | { readonly outbid: number } {
  const rough = Float64Array.from(prices, arithmetic.toNumber);
  const tight: number[] = [];
  for (let edge = 0; edge < rates.length; edge++) {
    const price = rough[from[edge]];
    const lead = rates[edge] * rough[to[edge]] - price;
    // Doubles decide all but the near ties.
    if (lead < -TOLERANCES.arithmetic * price) continue;
    if (lead > TOLERANCES.arithmetic * price) return { outbid: edge };
    const order = arithmetic.isExact
      ? arithmetic.compare(arithmetic.multiply(arithmetic.from(rates[edge]), prices[to[edge]]), prices[from[edge]])
      : 0;
    if (order > 0) return { outbid: edge };
    if (order === 0) tight.push(edge);
  }
  return { tight };
}

export interface Payments<Value> {
  readonly tight: readonly number[];
  /** For each tight edge, the money that the buyer pays for the good. */
  readonly paid: readonly Value[];
  /** By node, what a good should take in or a buyer should spend. */
  readonly due: readonly Value[];
  /** By node, how much of that is missing. In an equilibrium, nothing is. */
  readonly missing: readonly Value[];
  /** By node, 1 for goods that cost more than their buyers spend, and for those buyers. */
  readonly isTooDear: Uint8Array;
}

/** The nodes that tight edges link, with the positions of those edges in `tight`. */
function groupsOf(
  { network: { from, to, supply } }: LinearMarket,
  tight: readonly number[],
): { nodes: number[]; links: number[] }[] {
  const linked = new UnionFind(supply.length);
  for (const edge of tight) linked.join(from[edge], to[edge]);
  const groups = Array.from(supply, () => ({ nodes: [] as number[], links: [] as number[] }));
  for (const node of supply.keys()) groups[linked.find(node)].nodes.push(node);
  for (const [link, edge] of tight.entries()) groups[linked.find(from[edge])].links.push(link);
  return groups.filter(({ nodes }) => nodes.length > 0);
}

/** A maximum flow of money on the tight edges. Each group has its own, since a sum over all would be a very long fraction. */
export function pay<Value>(
  arithmetic: Arithmetic<Value>,
  market: LinearMarket,
  prices: readonly Value[],
  tight: readonly number[],
): Payments<Value> {
  const { network, budget, disagreement } = market;
  const { from: read, add, subtract, multiply } = arithmetic;
  const first = firstBuyer(market);
  const due = prices.map((price, node) =>
    node < first
      ? multiply(price, read(network.supply[node]))
      : add(read(budget[node - first]), multiply(price, read(disagreement[node - first]))),
  );
  const [paid, missing] = [tight.map(() => arithmetic.zero), [...due]];
  const isTooDear = new Uint8Array(due.length);
  for (const { nodes, links } of groupsOf(market, tight)) {
    const places = new Map(nodes.map((node, place) => [node, place]));
    const [source, sink] = [nodes.length, nodes.length + 1];
    const endsIn = (ends: Int32Array): number[] => links.map((link) => places.get(ends[tight[link]]) ?? source);
    const most = maximumFlow(arithmetic, {
      nodeCount: nodes.length + 2,
      from: [...nodes.map((node, place) => (node < first ? source : place)), ...endsIn(network.from)],
      to: [...nodes.map((node, place) => (node < first ? place : sink)), ...endsIn(network.to)],
      capacities: [...nodes.map((node) => due[node]), ...links.map(() => undefined)],
      source,
      sink,
    });
    if (!most) throw new RangeError("every path of money begins with a limit");
    for (const [place, node] of nodes.entries()) {
      [missing[node], isTooDear[node]] = [subtract(due[node], most.flow[place]), most.sourceSide[place]];
    }
    for (const [place, link] of links.entries()) paid[link] = most.flow[nodes.length + place];
  }
  return { tight, paid, due, missing, isTooDear };
}
