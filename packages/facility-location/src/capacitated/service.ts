import type { Service, Tables } from "../sites/service";
import { serviceOf } from "../supply/service";
import type { CapacitatedDetails } from "./result";

/** Who serves whom at these demands, if the result says so. */
export function statedService(
  { sites, customers }: Tables,
  { open, shares, shipments }: CapacitatedDetails,
  demands: Float64Array,
): Service | undefined {
  const key = shares ? "shares" : "shipments";
  const flows = (shares ?? shipments)?.map((part) => {
    const [site, customer] = [sites.ids.require(part.site, key), customers.ids.require(part.customer, key)];
    return { site, customer, amount: "share" in part ? part.share * demands[customer] : part.amount };
  });
  return open && flows ? serviceOf(open, demands, flows) : undefined;
}
