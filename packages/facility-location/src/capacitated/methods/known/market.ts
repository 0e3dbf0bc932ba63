import { transpose } from "@io/core-lp/kit";
import type { SiteLimits } from "../../../sites/limits";
import type { Network } from "../../../supply/network";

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
  const [offered, owners]: number[][] = [[], []];
  demand.forEach((wanted, customer) => {
    const useful: number[] = [];
    for (let lane = network.lanes.starts[customer]; wanted > 0 && lane < network.lanes.starts[customer + 1]; lane++) {
      const site = indices[lane];
      if (values[lane] >= penalties[customer] || !limits.upper[site] || network.capacities[site] === 0) continue;
      useful.push(lane);
      reach[site] += wanted;
    }
    useful.sort((left, right) => values[left] - values[right]);
    if (wanted > 0 && penalties[customer] < Infinity) useful.push(-1);
    for (const lane of useful) {
      offered.push(lane);
      owners.push(customer);
    }
    starts[customer + 1] = offered.length;
  });
  const [lanes, customers] = [Int32Array.from(offered), Int32Array.from(owners)];
  const sites = lanes.map((lane) => (lane < 0 ? nowhere : indices[lane]));
  const costs = new Float64Array(lanes.length).map((_, offer) => values[lanes[offer]] ?? penalties[customers[offer]]);
  const capacities = new Float64Array(nowhere + 1).map((_, site) =>
    network.capacities[site] < reach[site] ? network.capacities[site] : Infinity,
  );
  return {
    ...{ network, limits, demand, singleSource, nowhere, capacities, starts, sites, customers, lanes, costs },
    siteStarts: transpose({ starts, indices: sites, values: costs }, nowhere + 1).starts,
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
