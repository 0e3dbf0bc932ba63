import type { SiteLimits } from "../../../sites/limits";
import type { Network } from "../../../supply/network";
import { cheapestFirst } from "../../../supply/open-lanes";

/**
 * A network with one known demand, laid out for search. Each customer has its *offers*, the cheapest first: the lanes
 * that can be of use, and last its penalty, as an offer from the site `nowhere`, which is always open and never full.
 */
export interface Market {
  readonly network: Network;
  readonly limits: SiteLimits;
  readonly demand: Float64Array;
  readonly singleSource: boolean;
  /** The position after the last site. */
  readonly nowhere: number;
  /** By site, and for `nowhere`. One that can never be passed is infinite. */
  readonly capacities: Float64Array;
  /** A customer's offers are those from `starts[customer]` up to `starts[customer + 1]`. Without demand it has none. */
  readonly starts: Int32Array;
  /** By offer: its site, its customer, its lane or -1, and the cost of a unit. */
  readonly sites: Int32Array;
  readonly customers: Int32Array;
  readonly lanes: Int32Array;
  readonly costs: Float64Array;
  /** Where each site's offers would begin, were they listed by site. */
  readonly siteStarts: Int32Array;
  /** Whether no capacity can bind. */
  readonly isAmple: boolean;
}

export function marketOf(network: Network, demand: Float64Array, singleSource: boolean): Market {
  const { limits, penalties } = network;
  const { indices, values } = network.lanes;
  const nowhere = limits.ids.length;
  const [starts, reach] = [new Int32Array(demand.length + 1), new Float64Array(nowhere)];
  const order = cheapestFirst(network.lanes);
  const [offered, owners, sellers] = [0, 1, 2].map(() => new Int32Array(values.length + demand.length));
  const [prices, siteStarts] = [new Float64Array(offered.length), new Int32Array(nowhere + 2)];
  let size = 0;
  function addOffer(customer: number, site: number, lane: number, cost: number): void {
    offered[size] = lane;
    owners[size] = customer;
    sellers[size] = site;
    prices[size++] = cost;
    siteStarts[site + 1]++;
  }
  demand.forEach((wanted, customer) => {
    for (
      let place = network.lanes.starts[customer];
      wanted > 0 && place < network.lanes.starts[customer + 1];
      place++
    ) {
      const lane = order[place];
      const site = indices[lane];
      if (values[lane] >= penalties[customer] || !limits.upper[site] || network.capacities[site] === 0) continue;
      addOffer(customer, site, lane, values[lane]);
      reach[site] += wanted;
    }
    if (wanted > 0 && penalties[customer] < Infinity) addOffer(customer, nowhere, -1, penalties[customer]);
    starts[customer + 1] = size;
  });
  for (let site = 0; site <= nowhere; site++) siteStarts[site + 1] += siteStarts[site];
  const [lanes, customers, sites] = [offered, owners, sellers].map((list) => list.subarray(0, size));
  const capacities = new Float64Array(nowhere + 1).map((_, site) =>
    network.capacities[site] < reach[site] ? network.capacities[site] : Infinity,
  );
  return {
    ...{ network, limits, demand, singleSource, nowhere, capacities, starts, sites, customers, lanes, siteStarts },
    costs: prices.subarray(0, size),
    isAmple: capacities.every((capacity) => capacity === Infinity),
  };
}

/** Whether some best answer gives each customer one supplier. */
export const isUnsplit = ({ singleSource, isAmple }: Market): boolean => singleSource || isAmple;

/** Whether the best shipments of every plan cost a whole number. Among whole data, the amounts are whole too. */
export function hasWholeShipping(market: Market): boolean {
  const { costs, demand, customers, capacities } = market;
  if (isUnsplit(market)) return costs.every((cost, offer) => Number.isInteger(cost * demand[customers[offer]]));
  const areWhole = (values: Float64Array): boolean => values.every((value) => value === Math.round(value));
  return costs.every((cost) => cost === 0) || [costs, demand, capacities].every(areWhole);
}
