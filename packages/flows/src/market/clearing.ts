import { type Arithmetic, TOLERANCES } from "@io/core-lp/kit";
import { maximumFlow } from "@io/networks";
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

/** A maximum flow of money on the tight edges. */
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
  const [source, sink] = [due.length, due.length + 1];
  const most = maximumFlow(arithmetic, {
    nodeCount: due.length + 2,
    from: [...due.map((_, node) => (node < first ? source : node)), ...tight.map((edge) => network.from[edge])],
    to: [...due.map((_, node) => (node < first ? node : sink)), ...tight.map((edge) => network.to[edge])],
    capacities: [...due, ...tight.map(() => undefined)],
    source,
    sink,
  });
  if (!most) throw new RangeError("every path of money begins with a limit");
  const missing = due.map((money, node) => subtract(money, most.flow[node]));
  return { tight, paid: most.flow.slice(due.length), due, missing, isTooDear: most.sourceSide };
}
