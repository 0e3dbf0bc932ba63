import type { PlanMap } from "@io/core-lp";
import { type Run, TOLERANCES, tidy } from "@io/core-lp/kit";
import { planOf } from "../sites/limits";
import { drawMap } from "../sites/map";
import { type Service, totalsBy } from "../sites/service";
import type { SupplyProblem } from "./problem";
import { meanDemand, serviceOf } from "./service";
import { Transport } from "./transport";

/** A map of the open sites, and of what they ship at the mean demand. */
export function drawService({ sites, customers, network }: SupplyProblem, service: Service): PlanMap {
  const { open, demands: demand, flows } = service;
  const [shipped, served] = [totalsBy("site", flows, sites.rows.length), totalsBy("customer", flows, demand.length)];
  return drawMap(sites, customers, {
    open,
    siteFacts: (site) => ({
      capacity: network.capacities[site] < Infinity ? network.capacities[site] : null,
      shipped: tidy(shipped[site]),
    }),
    customerFacts: (customer) => ({ demand: tidy(demand[customer]), served: tidy(served[customer]) }),
    links: flows.map(({ site, customer, amount }) => ({
      site,
      customer,
      facts: { amount: tidy(amount), ...(demand[customer] > 0 && { share: tidy(amount / demand[customer]) }) },
    })),
  });
}

/** A map of a plan whose shipments adapt to demand, with the cheapest ones at the mean demand. */
export async function drawSupply(
  problem: SupplyProblem,
  open: readonly string[] | undefined,
  run: Run,
): Promise<PlanMap> {
  if (!open) return drawMap(problem.sites, problem.customers);
  const { starts, indices } = problem.network.lanes;
  const demand = meanDemand(problem.demand);
  const transport = new Transport(problem.network, run);
  const shipped = await transport.ship(planOf(open, problem.sites.ids), demand);
  if (typeof shipped === "string") return drawService(problem, serviceOf(open, demand, []));
  const flows = Array.from(demand, (wanted, customer) =>
    Array.from(shipped.amounts.subarray(starts[customer], starts[customer + 1]), (amount, offset) => ({
      site: indices[starts[customer] + offset],
      customer,
      amount,
    })).filter(({ amount }) => amount > TOLERANCES.noise * wanted),
  );
  return drawService(problem, serviceOf(open, demand, flows.flat()));
}
