import type { PlanMap } from "@io/core-lp";
import { type Run, TOLERANCES, tidy } from "@io/core-lp/kit";
import { meanOf } from "@io/uncertainty";
import { planOf } from "../sites/limits";
import { drawMap } from "../sites/map";
import type { Demand } from "./demand";
import type { SupplyProblem } from "./problem";
import { Transport } from "./transport";

/** What a site sends to a customer, both by position. */
export interface Flow {
  readonly site: number;
  readonly customer: number;
  readonly amount: number;
}

/** By customer, the mean that the moments state, or else that of the samples. */
export const meanDemand = ({ moments, samples, top }: Demand): Float64Array =>
  moments?.mean ?? (samples ? meanOf(samples) : top);

/** A map of the open sites, and of what they ship at the mean demand. */
export function drawFlows(problem: SupplyProblem, open: readonly string[], flows: readonly Flow[]): PlanMap {
  const { sites, customers, network } = problem;
  const demand = meanDemand(problem.demand);
  const [shipped, served] = [new Float64Array(sites.rows.length), new Float64Array(demand.length)];
  for (const { site, customer, amount } of flows) {
    shipped[site] += amount;
    served[customer] += amount;
  }
  return drawMap(sites, customers, {
    open: new Set(open),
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
  if (typeof shipped === "string") return drawFlows(problem, open, []);
  const flows = Array.from(demand, (wanted, customer) =>
    Array.from(shipped.amounts.subarray(starts[customer], starts[customer + 1]), (amount, offset) => ({
      site: indices[starts[customer] + offset],
      customer,
      amount,
    })).filter(({ amount }) => amount > TOLERANCES.noise * wanted),
  );
  return drawFlows(problem, open, flows.flat());
}
