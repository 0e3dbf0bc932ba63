import { createRandom, type Random } from "@io/core-lp/kit";
import { type FacilityLocationCoveringUpgradeProblem, facilityLocationCoveringUpgrade } from "@io/facility-location";

// Section 6.1 of Baldomero-Naranjo, Kalcsics, Marín and Rodríguez-Chía, and a network of roads.

type Problem = FacilityLocationCoveringUpgradeProblem;
type Link = readonly [from: number, to: number, length: number];

export interface UpgradeSize {
  readonly graph: "complete" | "sparse";
  readonly nodes: number;
  readonly maxOpen: number;
  /** The share of the demand that can be covered without upgrades. */
  readonly coverage: number;
  /** The budget, as a share of the cost of the dearest upgrades that a forest could have. */
  readonly budgetShare: number;
}

const SIDE = 30;
const RADIUS_HALVINGS = 10;

function completeLinks(nodes: number, random: Random): Link[] {
  const points = Array.from({ length: nodes }, () => [random.uniform(0, SIDE), random.uniform(0, SIDE)]);
  return points.flatMap(([x, y], from) =>
    points.slice(0, from).map(([otherX, otherY], to): Link => [from, to, Math.hypot(x - otherX, y - otherY)]),
  );
}

/** As in the pmed files of OR-Library: a ring through all nodes, and random edges up to n² / 50. */
function sparseLinks(nodes: number, random: Random): Link[] {
  const links = new Map<number, Link>();
  function add(from: number, to: number): void {
    const pair = Math.min(from, to) * nodes + Math.max(from, to);
    if (from !== to && !links.has(pair)) links.set(pair, [from, to, random.integer(1, 100)]);
  }
  for (let node = 0; node < nodes; node++) add(node, (node + 1) % nodes);
  while (links.size < nodes ** 2 / 50) add(random.integer(0, nodes - 1), random.integer(0, nodes - 1));
  return [...links.values()];
}

function upgradable([from, to, length]: Link, random: Random) {
  const maxReduction = random.uniform(0, 0.3 * length);
  return { from, to, length: length + maxReduction, maxReduction, unitCost: random.uniform(1, 3) };
}

const randomCustomers = (nodes: number, random: Random): { id: number; demand: number }[] =>
  Array.from({ length: nodes }, (_, id) => ({ id, demand: random.integer(1, 100) }));

export async function randomUpgrade(size: UpgradeSize, seed: number): Promise<Problem> {
  const { graph, nodes, maxOpen, coverage, budgetShare } = size;
  const random = createRandom(seed);
  const edges = (graph === "complete" ? completeLinks : sparseLinks)(nodes, random).map((link) =>
    upgradable(link, random),
  );
  const customers = randomCustomers(nodes, random);
  const wanted = coverage * customers.reduce((sum, { demand }) => sum + demand, 0);
  let [low, high] = [0, graph === "complete" ? SIDE : 256];
  for (let halving = 0; halving < RADIUS_HALVINGS; halving++) {
    const radius = (low + high) / 2;
    const plain = { edges, customers, radius, maxOpen, budget: 0, method: "greedy" } as const;
    const { objective } = await facilityLocationCoveringUpgrade.solve(plain);
    [low, high] = (objective ?? 0) < wanted ? [radius, high] : [low, radius];
  }
  const costs = edges.map(({ maxReduction, unitCost }) => maxReduction * unitCost).sort((a, b) => b - a);
  const budget = budgetShare * costs.slice(0, nodes - maxOpen).reduce((sum, cost) => sum + cost, 0);
  return { edges, customers, radius: high, maxOpen, budget };
}

/**
 * Junctions on a shaken square grid, with three quarters of its streets, of which a share can be shortened. The radius
 * lets 8 of 40 sites cover about half of the demand.
 */
export function randomRoads(side: number, upgradableShare: number, seed: number): Problem {
  const random = createRandom(seed);
  const points = Array.from({ length: side ** 2 }, (_, node) =>
    [node % side, Math.floor(node / side)].map((place) => place + random.uniform(-0.4, 0.4)),
  );
  const edges = points.flatMap(([x, y], from) =>
    [from + 1, from + side]
      .filter((to) => to < points.length && (to === from + side ? random.uniform() < 0.5 : to % side > 0))
      .map((to) => upgradable([from, to, Math.hypot(x - points[to][0], y - points[to][1])], random))
      .map((edge) => (random.uniform() < upgradableShare ? edge : { ...edge, maxReduction: 0 })),
  );
  const sites = Array.from(random.sample(points.length, 40), (id) => ({ id }));
  return {
    edges,
    customers: randomCustomers(points.length, random),
    sites,
    radius: side / 4.5,
    maxOpen: 8,
    budget: side / 4,
  };
}
