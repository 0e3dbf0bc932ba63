import { TOLERANCES } from "@io/core-lp/kit";
import type { Plan } from "../../../sites/limits";
import type { Shares } from "../../shares/shares";
import type { Market } from "./market";

// A quick way from a plan's cheapest split shipments to one supplier for each customer. Few customers are split, and
// each goes to its largest supplier. Overloaded sites then shed the customers that cost least to move for each unit
// of relief, and last, anyone who now fits at a cheaper site moves there. It may fail where an assignment exists.

export function roundToOneSupplier(market: Market, plan: Plan, split: Shares): Shares | undefined {
  const { demand, capacities, starts, sites, customers, costs, lanes, nowhere } = market;
  const chosen = new Int32Array(demand.length).fill(-1);
  const shareOf = (offer: number): number => split.lanes[lanes[offer]] ?? split.unserved[customers[offer]] ?? 0;
  for (const [offer, customer] of customers.entries())
    if (shareOf(offer) > shareOf(chosen[customer])) chosen[customer] = offer;
  const rooms = capacities.map((capacity, site) =>
    site === nowhere || plan[site] ? capacity * (1 + TOLERANCES.arithmetic) : 0,
  );
  const served = [...chosen.keys()].filter((customer) => chosen[customer] >= 0);
  for (const customer of served) rooms[sites[chosen[customer]]] -= demand[customer];

  function cheapestWithRoom(customer: number): number {
    for (let offer = starts[customer]; offer < starts[customer + 1]; offer++)
      if (rooms[sites[offer]] >= demand[customer]) return offer;
    return -1;
  }
  function move(offer: number): void {
    const customer = customers[offer];
    rooms[sites[chosen[customer]]] += demand[customer];
    rooms[sites[offer]] -= demand[customer];
    chosen[customer] = offer;
  }

  for (const site of rooms.keys()) {
    while (rooms[site] < 0) {
      let [best, least] = [-1, Infinity];
      for (const customer of served) {
        const offer = sites[chosen[customer]] === site ? cheapestWithRoom(customer) : -1;
        if (offer < 0) continue;
        const rise = (costs[offer] - costs[chosen[customer]]) * Math.max(1, demand[customer] / -rooms[site]);
        if (rise < least) [best, least] = [offer, rise];
      }
      if (best < 0) return undefined;
      move(best);
    }
  }
  const whole = { lanes: new Float64Array(split.lanes.length), unserved: new Float64Array(demand.length) };
  for (const customer of served) {
    const offer = cheapestWithRoom(customer);
    if (offer >= 0 && offer < chosen[customer]) move(offer);
    if (lanes[chosen[customer]] < 0) whole.unserved[customer] = 1;
    else whole.lanes[lanes[chosen[customer]]] = 1;
  }
  return whole;
}
