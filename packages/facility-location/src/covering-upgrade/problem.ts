import { badInput, dot, formatNumber, keyPath, nearestClause, quote, TOLERANCES } from "@io/core-lp/kit";
import { type Graph, readGraph } from "@io/networks";
import type * as z from "zod";
import type { SiteLimits } from "../sites/limits";
import { type PlaceRow, type Roster, rosterOf, type SiteRow } from "../sites/tables";
import type { keys } from "./keys";
import { afterFreeUpgrades, type Network, narrowed } from "./network";
import { readBudgetedLimits } from "./site-limits";

type Input = z.output<typeof keys>;

/** A site that may open, as far as its `status`, `open` and its own cost tell. */
export interface Candidate {
  readonly site: number;
  readonly node: number;
  readonly isForced: boolean;
  /** The most that is left for upgrades if it opens. */
  readonly money: number;
}

/** The network with its sites and customers, as the user gave them. */
export interface Roads {
  readonly given: Network;
  readonly sites: Roster<SiteRow>;
  readonly customers: Roster;
  readonly siteNodes: Int32Array;
  readonly customerNodes: Int32Array;
  /** By node. */
  readonly demands: Float64Array;
}

export interface UpgradeProblem extends Roads {
  /** As the methods see it: after the free upgrades, and narrowed unless `preprocess` is off. */
  readonly network: Network;
  readonly candidates: readonly Candidate[];
  readonly limits: SiteLimits;
  readonly radius: number;
  /** The longest distance that counts as covered: one that equals the radius on paper may pass it by rounding. */
  readonly reach: number;
  readonly budget: number;
  readonly preprocess: boolean;
  readonly cuts: boolean;
}

function readNetwork(edges: Input["edges"]): Network {
  const graph = readGraph(edges);
  const maxReductions = Float64Array.from(edges, ({ from, to, length, maxReduction }, edge) => {
    if (from === to) return 0;
    if (length === 0) {
      throw badInput("a length must be above 0; merge the edge's two ends into one node", {
        key: keyPath("edges", edge, "length"),
      });
    }
    if ((maxReduction ?? 0) < length) return maxReduction ?? 0;
    const fault = `the edge ${quote(graph.edges.names[edge])} cannot lose all of its length`;
    throw badInput(`${fault}; give a maxReduction below ${formatNumber(length)}`, {
      key: keyPath("edges", edge, "maxReduction"),
    });
  });
  const lengths = Float64Array.from(edges, ({ length }) => length);
  return { graph, lengths, maxReductions, unitCosts: Float64Array.from(edges, ({ unitCost }) => unitCost ?? 1) };
}

function nodesOf({ key, ids }: Roster<PlaceRow>, { nodes }: Graph): Int32Array {
  return Int32Array.from(ids.names, (id, row) => {
    const node = nodes.find(id);
    if (node !== undefined) return node;
    const fault = `the ${ids.noun} ${quote(id)} is on no edge, so its id must be a \`from\` or a \`to\` of \`edges\``;
    throw badInput(`${fault}${nearestClause(id, nodes.names)}`, { key: keyPath(key, row, "id") });
  });
}

function listCandidates({ costs, lower, upper }: SiteLimits, siteNodes: Int32Array, budget: number): Candidate[] {
  const spare = budget - dot(costs, lower);
  return Array.from(siteNodes).flatMap((node, site) => {
    const money = spare - (lower[site] ? 0 : costs[site]);
    if (!upper[site] || money < -TOLERANCES.noise * budget) return [];
    return { site, node, isForced: lower[site] === 1, money: Math.max(0, money) };
  });
}

export function readRoads(input: Input): Roads {
  const given = readNetwork(input.edges);
  const { names } = given.graph.nodes;
  const sites = rosterOf<SiteRow>(input.sites ?? names.map((id) => ({ id, fixedCost: 0 })), "site");
  const customers = rosterOf(input.customers ?? names.map((id) => ({ id, demand: 1 })), "customer");
  const [siteNodes, customerNodes] = [sites, customers].map((roster) => nodesOf(roster, given.graph));
  const demands = new Float64Array(names.length);
  for (const [customer, node] of customerNodes.entries()) demands[node] = customers.rows[customer].demand ?? 1;
  return { given, sites, customers, siteNodes, customerNodes, demands };
}

export function readProblem(input: Input): UpgradeProblem {
  const { radius, budget, preprocess, cuts } = input;
  if (input.maxOpen === undefined && !input.open) {
    throw badInput("this key is required; give the most sites that may open", { key: "maxOpen" });
  }
  const roads = readRoads(input);
  const { given, sites, siteNodes } = roads;
  const limits = readBudgetedLimits(input, sites);
  const candidates = listCandidates(limits, siteNodes, budget);
  const reach = radius * (1 + TOLERANCES.noise);
  const mostMoney = candidates.reduce((most, { money }) => Math.max(most, money), 0);
  const network = preprocess ? narrowed(afterFreeUpgrades(given), mostMoney, reach) : afterFreeUpgrades(given);
  return { ...roads, network, candidates, limits, radius, reach, budget, preprocess, cuts };
}
