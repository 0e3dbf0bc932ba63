import type { Roster } from "./tables";

export interface Tables {
  readonly sites: Roster;
  readonly customers: Roster;
}

/** What a site serves of a customer's demand, both by position. */
export interface Flow {
  readonly site: number;
  readonly customer: number;
  readonly amount: number;
}

/** Who serves whom under a plan. Both the map for a GIS and the charts are drawn from it. */
export interface Service {
  readonly open: ReadonlySet<string>;
  /** By customer. Of an uncertain demand, its mean. */
  readonly demands: Float64Array;
  /** By customer, from 0 to 1: the share of it that is served, or the probability that it is covered. */
  readonly shares: Float64Array;
  readonly flows: readonly Flow[];
}

/** The amounts of the flows, by site or by customer. */
export function totalsBy(side: "site" | "customer", flows: readonly Flow[], size: number): Float64Array {
  const totals = new Float64Array(size);
  for (const flow of flows) totals[flow[side]] += flow.amount;
  return totals;
}
