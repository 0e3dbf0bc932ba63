import { createRandom } from "@io/core-lp/kit";

export const EXACT = ["routes", "flow-cover", "path", "path-cover"];

/** A small network with whole lengths and every key in play: parallel edges, loops, free upgrades, forced sites. */
export function smallUpgrade(seed) {
  const random = createRandom(seed);
  const [chance, pick] = [(share) => random.uniform() < share, (list) => list[random.integer(0, list.length - 1)]];
  const size = random.integer(4, 9);
  let combinations = 1;
  const edges = Array.from({ length: size + random.integer(-1, 4) }, (_, edge) => {
    const from = edge < size - 1 && chance(0.95) ? edge + 1 : random.integer(0, size - 1);
    const to = edge < size - 1 ? random.integer(Math.max(0, edge - 2), edge) : random.integer(0, size - 1);
    const length = random.integer(2, 8);
    const maxReduction = combinations < 400 && chance(0.8) ? random.integer(1, Math.min(3, length - 1)) : 0;
    combinations *= maxReduction + 1;
    return { from, to, length, maxReduction, unitCost: pick([0, 0.1, 0.3, 0.5, 1, 1, 1.7, 2, 3]) };
  });
  const nodes = [...new Set(edges.flatMap(({ from, to }) => [from, to]))];
  const demands = pick([[1], [0, 1, 2, 5, 9], [0.1, 0.25, Math.PI, 7], [0, 0.01, 3, 1000]]);
  const [costs, share] = [pick([[0], [0], [0, 0.5, 1, 2.2]]), pick([0.3, 0.6, 1])];
  const sites = nodes
    .filter((_, index) => index === 0 || chance(share))
    .map((id) => ({ id, fixedCost: pick(costs), status: chance(0.1) ? pick(["open", "closed"]) : undefined }));
  const someSites = () => sites.filter(() => chance(0.5)).map(({ id }) => id);
  return {
    edges,
    sites,
    customers: nodes.filter(() => chance(0.85)).map((id) => ({ id, demand: pick(demands) })),
    radius: random.integer(3, 10),
    maxOpen: pick([0, 1, 1, 1, 1, 1, 2, 2, 2, 3]),
    budget: pick([0, 0.3, 1, 2, 2.7, 3, 4, 6, 20]),
    minOpen: chance(0.1) ? random.integer(1, 2) : undefined,
    open: chance(0.05) ? someSites() : undefined,
    siteConstraints: chance(0.2) ? [{ sites: someSites(), ...pick([{ min: 1 }, { max: 1 }]) }] : undefined,
  };
}

/** The same problem in other units. */
export function inUnits(problem, length, money, demand) {
  return {
    ...problem,
    edges: problem.edges.map((edge) => ({
      ...edge,
      length: edge.length * length,
      maxReduction: edge.maxReduction * length,
      unitCost: (edge.unitCost * money) / length,
    })),
    sites: problem.sites.map((site) => ({ ...site, fixedCost: site.fixedCost * money })),
    customers: problem.customers.map((customer) => ({ ...customer, demand: customer.demand * demand })),
    radius: problem.radius * length,
    budget: problem.budget * money,
  };
}

function allowedPlans({ sites, minOpen = 0, maxOpen, open, siteConstraints = [] }) {
  const subsets = sites.reduce((all, site) => all.flatMap((subset) => [subset, [...subset, site]]), [[]]);
  return subsets.filter((plan) => {
    const among = (ids) => plan.filter(({ id }) => ids.includes(id)).length;
    return (
      plan.length >= minOpen &&
      plan.length <= maxOpen &&
      sites.every((site) => !site.status || (site.status === "open") === plan.includes(site)) &&
      (!open || (plan.length === open.length && among(open) === open.length)) &&
      siteConstraints.every(({ sites: ids, min = 0, max = Infinity }) => among(ids) >= min && among(ids) <= max)
    );
  });
}

function allDistances(edges, reductions) {
  const size = 1 + Math.max(...edges.flatMap(({ from, to }) => [from, to]));
  const table = Array.from({ length: size }, (_, node) =>
    new Float64Array(size).fill(Infinity).fill(0, node, node + 1),
  );
  edges.forEach(({ from, to, length }, edge) => {
    table[from][to] = table[to][from] = Math.min(table[from][to], length - reductions[edge]);
  });
  for (let via = 0; via < size; via++) {
    for (const row of table) for (let to = 0; to < size; to++) row[to] = Math.min(row[to], row[via] + table[via][to]);
  }
  return table;
}

/**
 * Tries every set of sites with every whole reduction. That is exact for whole lengths: the cheapest reductions of a
 * forest solve an LP over differences of distances, whose vertices are whole. It gives nothing if no plan is allowed.
 */
export function bruteForce(problem) {
  const { edges, customers, radius, budget } = problem;
  const plans = allowedPlans(problem);
  const vectors = edges.reduce(
    (all, { maxReduction }) =>
      all.flatMap((start) => Array.from({ length: maxReduction + 1 }, (_, by) => [...start, by])),
    [[]],
  );
  const reached = new Set();
  const values = vectors.map((reductions) => {
    const left = edges.reduce((sum, { unitCost }, edge) => sum - unitCost * reductions[edge], budget + 1e-9);
    const distances = left >= 0 && allDistances(edges, reductions);
    return plans.reduce((most, plan) => {
      if (plan.reduce((sum, { fixedCost }) => sum + fixedCost, 0) > left) return most;
      const covered = customers.filter(({ id }) => plan.some((site) => distances[site.id][id] <= radius));
      for (const { id } of covered) reached.add(String(id));
      return Math.max(
        most,
        covered.reduce((sum, { demand }) => sum + demand, 0),
      );
    }, -Infinity);
  });
  return values[0] === -Infinity ? undefined : { best: Math.max(...values), plain: values[0], reached };
}

/** A network with real numbers and routes of several edges, too large for brute force. */
export function mediumUpgrade(seed) {
  const random = createRandom(seed);
  const size = random.integer(12, 20);
  const edges = Array.from({ length: Math.floor(1.4 * size) }, (_, edge) => {
    const from = edge < size - 1 ? edge + 1 : random.integer(1, size - 1);
    const length = random.uniform(2, 9);
    const maxReduction = random.uniform() < 0.75 ? random.uniform(0, 0.5 * length) : 0;
    return {
      from,
      to: random.integer(Math.max(0, from - 4), from - 1),
      length,
      maxReduction,
      unitCost: random.uniform(0.3, 3),
    };
  });
  return {
    edges,
    customers: Array.from({ length: size }, (_, id) => ({ id, demand: random.integer(0, 30) })),
    sites: Array.from(random.sample(size, 6), (id, index) => ({
      id,
      fixedCost: random.uniform(0, 1),
      status: index < seed % 3 && seed % 2 ? "open" : undefined,
    })),
    radius: random.uniform(5, 11),
    maxOpen: random.integer(2, 3),
    budget: random.uniform(2, 12),
  };
}

/** As `mediumUpgrade`, with some numbers a million times off, and for every fourth seed sites that take nearly all the money. */
export function lopsidedUpgrade(seed) {
  let state = 7919 * seed + 1;
  function draw() {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  }
  const factor = (digits) => (draw() < 0.3 ? 10 ** (digits * (2 * draw() - 1)) : 1);
  const problem = mediumUpgrade(seed);
  const edges = problem.edges.map((edge) => {
    const stretch = factor(4);
    const length = edge.length * stretch;
    const maxReduction =
      stretch > 10 && draw() < 0.5 ? length - 3 : edge.maxReduction * stretch * Math.min(1, factor(5));
    return { ...edge, length, maxReduction, unitCost: (edge.unitCost * factor(6)) / Math.max(1, stretch) };
  });
  const customers = problem.customers.map(({ id, demand }) => ({ id, demand: demand * factor(4) }));
  const sites = problem.sites.map(({ id, fixedCost }) => ({ id, fixedCost: fixedCost + 1e6 }));
  return { ...problem, edges, customers, ...(seed % 4 === 0 && { sites, maxOpen: 1, budget: problem.budget + 1e6 }) };
}
