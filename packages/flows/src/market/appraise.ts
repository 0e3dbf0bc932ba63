import { bestFlowAt, dualBound } from "../network/appraise";
import { flowAtSlope } from "../network/best-flow";
import { edgesByNode } from "../network/incidence";
import { firstBuyer, isLinear, type LinearMarket, type Market } from "./market";

// Prices are by node. That of a buyer is what a unit of her utility is worth in money: 1/r, if money buys her r.

/** By buyer, what a flow brings her. */
export function utilitiesOf(market: Market, flow: Float64Array): Float64Array {
  const { to, gains } = market.network;
  const first = firstBuyer(market);
  const utility = new Float64Array(market.budget.length);
  for (let edge = 0; edge < to.length; edge++) {
    if (to[edge] >= first) utility[to[edge] - first] += gains[edge].valueAt(flow[edge]);
  }
  return utility;
}

/** By buyer, her utility less her disagreement utility. */
export const surplusesOf = (market: Market, flow: Float64Array): Float64Array =>
  utilitiesOf(market, flow).map((utility, buyer) => utility - market.disagreement[buyer]);

/** Σ m·log(v - c), or minus infinity if some buyer gains nothing. */
export const welfareOf = ({ budget }: Market, surpluses: Float64Array): number =>
  surpluses.reduce((sum, surplus, buyer) => sum + (surplus > 0 ? budget[buyer] * Math.log(surplus) : -Infinity), 0);

/** Each buyer at m/(v - c), and all else at 0. */
export function pricesImpliedBy(market: Market, flow: Float64Array): Float64Array {
  const worth = surplusesOf(market, flow).map((surplus, buyer) => market.budget[buyer] / surplus);
  return Float64Array.from([...new Float64Array(firstBuyer(market)), ...worth]);
}

/** By buyer, her price times her amount, summed over the goods. */
export function spendingOf(market: Market, flow: Float64Array, prices: Float64Array): Float64Array {
  const { from, to } = market.network;
  const spending = new Float64Array(market.budget.length);
  for (let edge = 0; edge < to.length; edge++)
    spending[to[edge] - firstBuyer(market)] += prices[from[edge]] * flow[edge];
  return spending;
}

/** The buyers' prices as they are, and each good at the most that a buyer would pay for it. */
export function withHighestBids(market: LinearMarket, prices: Float64Array): Float64Array {
  const { from, to } = market.network;
  const { rates } = market;
  const bids = prices.slice().fill(0, 0, firstBuyer(market));
  for (let edge = 0; edge < to.length; edge++)
    bids[from[edge]] = Math.max(bids[from[edge]], rates[edge] * bids[to[edge]]);
  return bids;
}

/**
 * The buyers' prices as they are, and each good at the least price at which they ask for no more than there is. No other
 * prices of the goods give a lower bound. A network's prices stay as they are.
 */
export function withClearingPrices(market: Market, prices: Float64Array): Float64Array {
  if (isLinear(market)) return withHighestBids(market, prices);
  if (market.pipes) return prices;
  const { network } = market;
  const { from, to, gains, capacity, supply } = network;
  const offers = edgesByNode(from, supply.length);
  return prices.map((given, good) => {
    if (good >= firstBuyer(market)) return given;
    const edges = offers[good].filter((edge) => prices[to[edge]] > 0);
    // At this price, no buyer asks for more than an even share.
    const ceiling = edges.reduce((most, edge) => {
      const share = supply[good] / edges.length;
      return capacity[edge] > share ? Math.max(most, prices[to[edge]] * gains[edge].slopeAt(share)) : most;
    }, 0);
    const surplusDemand = (price: number): number =>
      edges.reduce((sum, edge) => sum + bestFlowAt(network, edge, price, prices[to[edge]]), -supply[good]);
    return flowAtSlope({ valueAt: () => 0, slopeAt: surplusDemand }, 0, 0, ceiling);
  });
}

/** The goods' prices as they are, and each buyer's at the least that a unit of utility costs her. */
export function withBestBuys(market: LinearMarket, prices: Float64Array): Float64Array {
  const { from, to } = market.network;
  const { rates } = market;
  const buys = prices.slice().fill(Infinity, firstBuyer(market));
  for (let edge = 0; edge < to.length; edge++)
    buys[to[edge]] = Math.min(buys[to[edge]], buys[from[edge]] / rates[edge]);
  return buys;
}

/** No allocation has a greater sum of surpluses, each weighted by its buyer's price. */
export function surplusBound(market: Market, prices: Float64Array): number {
  if (!isLinear(market)) return dualBound(market.network, prices);
  const { supply, demand } = market.network;
  return withHighestBids(market, prices).reduce((sum, price, node) => sum + price * (supply[node] - demand[node]), 0);
}

/** The dual bound of the reduction. At the price p, a buyer's edge to the sink adds max m·log(x) - p·x. */
export function welfareBound(market: Market, prices: Float64Array): number {
  const first = firstBuyer(market);
  return market.budget.reduce(
    (sum, budget, buyer) => sum + budget * (Math.log(budget / prices[first + buyer]) - 1),
    surplusBound(market, prices),
  );
}

/** The price of an edge of capacity 0 whose gain starts infinitely steep, since no result can hold infinity. */
export const PRICELESS = Number.MAX_VALUE;

/** By edge of a network market, what one more unit of its capacity is worth. */
export function edgePricesOf({ network, pipes }: Market, prices: Float64Array): Float64Array {
  return (pipes?.capacity ?? new Float64Array()).map((capacity, edge) => {
    const [tail, head] = [prices[network.from[edge]], prices[network.to[edge]]];
    if (head === 0 || network.capacity[edge] < capacity) return 0;
    const price = head * network.gains[edge].slopeAt(capacity) - tail;
    return price > 0 ? Math.min(price, PRICELESS) : 0;
  });
}

/** Whether the prices show that no allocation beats all disagreement utilities by more than a share of what is at stake. */
export function rulesOutGains(market: Market, prices: Float64Array, share: number): boolean {
  const { supply, demand } = market.network;
  const stake = prices.reduce((sum, price, node) => sum + price * (supply[node] + demand[node]), 0);
  const isWeighted = prices.subarray(firstBuyer(market)).some((weight) => weight > 0);
  const bound = surplusBound(market, prices);
  // Without a weight, the prices must show that a network has no flow at all.
  return isWeighted ? bound <= share * stake : bound < -share * stake;
}
