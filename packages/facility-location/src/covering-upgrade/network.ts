import type { Graph } from "@io/networks";

/** A graph whose edges can be shortened. The arrays go by edge, and an infinite length closes its edge. */
export interface Network {
  readonly graph: Graph;
  readonly lengths: Float64Array;
  readonly maxReductions: Float64Array;
  readonly unitCosts: Float64Array;
}

/** A path that must lose `excess` of its length, on these of its edges. */
export interface Route {
  readonly edges: readonly number[];
  readonly excess: number;
}

export const shortened = ({ lengths }: Network, reductions: Float64Array): Float64Array =>
  lengths.map((length, edge) => length - reductions[edge]);

export const sumOver = (edges: readonly number[], values: Float64Array): number =>
  edges.reduce((sum, edge) => sum + values[edge], 0);

export const cheapestFirst = ({ unitCosts }: Network, edges: readonly number[]): number[] =>
  edges.toSorted((first, second) => unitCosts[first] - unitCosts[second]);

/** The most length that a sum of money takes off edges, which come cheapest first. */
export function mostReduction({ maxReductions, unitCosts }: Network, edges: readonly number[], money: number): number {
  let [reduction, left] = [0, money];
  for (const edge of edges) {
    const cost = unitCosts[edge] * maxReductions[edge];
    if (cost > left) return reduction + left / unitCosts[edge];
    reduction += maxReductions[edge];
    left -= cost;
  }
  return reduction;
}

/** What to take off each edge, beyond `reductions`, so that a route loses its excess most cheaply, or all it can. */
export function restOf(network: Network, route: Route, reductions: Float64Array): [edge: number, amount: number][] {
  const rest: [number, number][] = [];
  let lacking = route.excess - sumOver(route.edges, reductions);
  for (const edge of lacking > 0 ? cheapestFirst(network, route.edges) : []) {
    const amount = Math.min(lacking, network.maxReductions[edge] - reductions[edge]);
    if (amount <= 0) continue;
    rest.push([edge, amount]);
    lacking -= amount;
  }
  return rest;
}

/** The network once every upgrade that costs nothing has been made. */
export function afterFreeUpgrades(network: Network): Network {
  const { maxReductions, unitCosts } = network;
  const free = maxReductions.map((most, edge) => (unitCosts[edge] === 0 ? most : 0));
  const rest = maxReductions.map((most, edge) => most - free[edge]);
  return { ...network, lengths: shortened(network, free), maxReductions: rest };
}

/** Caps each reduction at what the money buys, and closes the edges that are longer than `reach` even then. */
export function narrowed(network: Network, money: number, reach: number): Network {
  const { lengths, maxReductions, unitCosts } = network;
  const caps = maxReductions.map((most, edge) => (most * unitCosts[edge] > money ? money / unitCosts[edge] : most));
  const isKept = (edge: number): boolean => lengths[edge] - caps[edge] <= reach;
  return {
    ...network,
    lengths: lengths.map((length, edge) => (isKept(edge) ? length : Infinity)),
    maxReductions: caps.map((cap, edge) => (isKept(edge) ? cap : 0)),
  };
}
