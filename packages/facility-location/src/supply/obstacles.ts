import { count, dot, formatNumber, quote, type Run, someNames, TOLERANCES } from "@io/core-lp/kit";
import { pointAt, type Support } from "@io/uncertainty";
import { explainLimits } from "../sites/conflict";
import type { Demand } from "./demand";
import type { Network, SupplyTables } from "./network";

// Reasons, found before any long solve, why no plan can serve those who must be served. Each is a proof.

/** The search for the most capacity within the limits is a knapsack problem. It gets this long. */
const KNAPSACK_SECONDS = 1;

const exceeds = (demand: number, capacity: number): boolean => demand > capacity + TOLERANCES.noise * demand;

/** The most that a weighted sum of the demands comes to on a support. If the run must stop, less. */
export async function greatestTotal(support: Support, weights: Float64Array, run: Run): Promise<number> {
  if (support.type === "finite") {
    let most = 0;
    for (let row = 0; row < support.scenarios.count; row++)
      most = Math.max(most, dot(weights, pointAt(support.scenarios, row)));
    return most;
  }
  const { region } = support;
  if (region.rowLower.length === 0) return dot(weights, region.upper);
  const solver = await run.open({ ...region, costs: weights.map((weight) => -weight) });
  const { objective } = await solver.solve();
  solver.close();
  return Math.max(0, -objective);
}

/** A bound on the capacity of any plan within the limits, or `wanted` if a plan has that much. */
async function capacityWithin({ limits, capacities }: Network, wanted: number, run: Run): Promise<number> {
  const solver = await run.open(
    { ...limits, costs: capacities.map((capacity) => -Math.min(capacity, wanted)) },
    { repeated: true },
  );
  let isEnough = false;
  const { bound } = await solver.solve({
    seconds: KNAPSACK_SECONDS,
    onPoint(_, cost) {
      isEnough ||= -cost >= wanted;
    },
    shouldStop: () => isEnough,
  });
  solver.close();
  return Math.min(wanted, 0 - bound);
}

async function lackOfCapacity(network: Network, demand: Demand, run: Run): Promise<string | undefined> {
  const { limits, capacities, penalties } = network;
  const total = await greatestTotal(
    demand.support,
    penalties.map((penalty) => Number(penalty === Infinity)),
    run,
  );
  const isCertain = demand.support.type === "finite" && demand.support.scenarios.count === 1;
  const what = `The demand that must be served ${isCertain ? "is" : "can reach"} ${formatNumber(total, 10)}`;
  const all = capacities.reduce((sum, capacity, site) => sum + (limits.upper[site] ? capacity : 0), 0);
  if (exceeds(total, all)) {
    return `${what}, but the sites that may open have a capacity of ${formatNumber(all, 10)} in all. Add capacity, or give the customers a \`penalty\`.`;
  }
  const allowed = total > 0 && limits.rowKeys.length > 0 ? await capacityWithin(network, total, run) : total;
  if (!exceeds(total, allowed)) return undefined;
  const keys = [...new Set(limits.rowKeys.map((key) => `\`${key.replace(/\[.*/, "")}\``))].join(" and ");
  return `${what}, but ${keys} allow a capacity of at most ${formatNumber(allowed, 10)}.`;
}

/** Why no plan is feasible, as a sentence, if that is quick to see. */
export async function findObstacle(
  { network, customers }: SupplyTables,
  demand: Demand,
  run: Run,
): Promise<string | undefined> {
  const { limits, capacities, penalties, lanes } = network;
  const conflict = await explainLimits(limits, run);
  if (conflict) return conflict;
  const { names } = customers.ids;
  const short: { customer: number; peak: number; capacity: number; isCutOff: boolean }[] = [];
  for (const [customer, top] of demand.top.entries()) {
    if (penalties[customer] < Infinity) continue;
    const sites = lanes.indices
      .subarray(lanes.starts[customer], lanes.starts[customer + 1])
      .filter((site) => limits.upper[site]);
    const capacity = sites.reduce((sum, site) => sum + capacities[site], 0);
    if (!exceeds(top, capacity)) continue;
    // Only constraints can keep a demand below its top.
    const isCapped = demand.support.type === "convex" && demand.support.region.rowLower.length > 0;
    const peak = isCapped
      ? await greatestTotal(demand.support, new Float64Array(names.length).with(customer, 1), run)
      : top;
    if (exceeds(peak, capacity)) short.push({ customer, peak, capacity, isCutOff: sites.length === 0 });
  }
  const cutOff = short.filter(({ isCutOff }) => isCutOff).map(({ customer }) => names[customer]);
  if (cutOff.length > 0) {
    return `${count(cutOff.length, "customer")} must be served, but no site that may open is in reach: ${someNames(cutOff)}.`;
  }
  const lack = await lackOfCapacity(network, demand, run);
  if (lack || short.length === 0) return lack;
  const [{ customer, peak, capacity }] = short;
  return `The demand of ${quote(names[customer])} reaches ${formatNumber(peak, 10)}, but the sites in its reach have a capacity of ${formatNumber(capacity, 10)}.`;
}
