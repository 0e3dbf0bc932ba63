import { type Affine, affineAt, largestMagnitude, type ProgramBuilder, scaled, TOLERANCES } from "@io/core-lp/kit";
import type { Plan } from "../../sites/limits";
import { Flow } from "../../supply/flow";
import type { Network } from "../../supply/network";
import { type OpenLanes, openLanes } from "../../supply/open-lanes";
import type { GainProgram } from "./hunt";

// The cost of shipping, by its dual:
//
//   Q(d) = max Σ dᵢ·νᵢ − Σ capacityⱼ·μⱼ   subject to   νᵢ − μⱼ <= costᵢⱼ,   μ >= 0,
//
// where a penalty is a lane whose μ is 0. The least optimal prices ν and rents μ never fall as demand rises, so those at
// the lowest and the highest demand bound them. Every big-M of a search comes from these ranges.

export interface Duals {
  /** By customer. */
  readonly prices: Float64Array;
  /** By depot. */
  readonly rents: Float64Array;
}

export interface PriceRanges {
  readonly least: Duals;
  readonly most: Duals;
}

function dualsAt(lanes: OpenLanes, demand: Float64Array): Duals | undefined {
  const flow = new Flow(lanes);
  return flow.serve(demand) ? { prices: flow.prices(), rents: flow.rents } : undefined;
}

/**
 * The plan's lanes, if everyone had a penalty that no price reaches. A price is the length of a path that enters each
 * depot once at most, so this changes nothing at a demand that the plan can serve.
 */
function withPenalties(network: Network, plan: Plan, lanes: OpenLanes): OpenLanes {
  const longest = Math.min(lanes.capacities.length, network.penalties.length);
  const dearest = largestMagnitude(lanes.costs.filter((_, lane) => lanes.origins[lane] >= 0)) || 1;
  const ceiling = largestMagnitude(network.penalties.filter(Number.isFinite)) + (longest + 1) * dearest;
  return openLanes({ ...network, penalties: network.penalties.map((penalty) => Math.min(penalty, ceiling)) }, plan);
}

/** For the demands between two that the plan can serve. The top of a polytope need not be one of them. */
export function priceRanges(
  network: Network,
  plan: Plan,
  lanes: OpenLanes,
  [lowest, highest]: readonly Float64Array[],
): PriceRanges {
  const [least, most] = [lowest, highest].map(
    (demand) => dualsAt(lanes, demand) ?? (dualsAt(withPenalties(network, plan, lanes), demand) as Duals),
  );
  // Whoever has no lane has no demand either, and any price will do.
  const prices = most.prices.map((price, customer) =>
    lanes.starts[customer] < lanes.starts[customer + 1] ? price : least.prices[customer],
  );
  return { least, most: { ...most, prices } };
}

/** The duals in a model. Each is its least value, plus a column in [0, 1] times its range. */
export interface DualColumns {
  readonly prices: readonly Affine[];
  readonly rents: readonly Affine[];
}

export function addDuals(builder: ProgramBuilder, lanes: OpenLanes, { least, most }: PriceRanges): DualColumns {
  const ranged = (low: number, high: number): Affine => ({
    constant: low,
    terms: high - low > TOLERANCES.arithmetic * high ? [[builder.addColumn({ upper: 1 }), high - low]] : [],
  });
  const prices = Array.from(least.prices, (low, customer) => ranged(low, most.prices[customer]));
  const rents = Array.from(least.rents, (low, depot) => ranged(low, most.rents[depot]));
  lanes.costs.forEach((cost, lane) => {
    const [price, rent] = [prices[lanes.customers[lane]], rents[lanes.depots[lane]]];
    const room = Math.max(0, cost + rent.constant - price.constant);
    if (price.terms.length > 0 && price.terms[0][1] > room)
      builder.addRow([...price.terms, ...scaled(rent, -1).terms], -Infinity, room);
  });
  return { prices, rents };
}

/** The dual objective at one demand. */
export function dualCost({ prices, rents }: DualColumns, { capacities }: OpenLanes, demand: Float64Array): Affine {
  return sumOf([
    ...prices.map((price, customer) => scaled(price, demand[customer])),
    ...rents.flatMap((rent, depot) => (capacities[depot] < Infinity ? [scaled(rent, -capacities[depot])] : [])),
  ]);
}

export const sumOf = (parts: readonly Affine[]): Affine => ({
  constant: parts.reduce((sum, { constant }) => sum + constant, 0),
  terms: parts.flatMap(({ terms }) => terms),
});

/** The model that makes a gain large. */
export function maximize(builder: ProgramBuilder, gain: Affine, { prices }: DualColumns): GainProgram {
  const program = builder.build();
  for (const [column, coefficient] of gain.terms) program.costs[column] -= coefficient;
  return {
    program,
    offset: gain.constant,
    pricesAt: (solution) => Float64Array.from(prices, (price) => affineAt(price, solution)),
  };
}
