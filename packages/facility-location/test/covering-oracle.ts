import { createRandom } from "@io/core-lp/kit";

// Small random problems, and their answers by trying every set of sites. Nothing here uses the kind's own code.

/** For a greatest total t: the utility as text and as a function, and whether it falls. */
const UTILITIES = [
  () => ["covered", (q) => q],
  (t) => [`1 - exp(-covered/${t / 2})`, (q) => 1 - Math.exp(-q / (t / 2))],
  (t) => [`-exp(-covered/${t / 25})`, (q) => -Math.exp(-q / (t / 25))],
  () => ["sqrt(covered)", Math.sqrt],
  (t) => [`log(${t / 1000} + covered)`, (q) => Math.log(t / 1000 + q)],
  (t) => [["covered", `${t / 4} + 0.1*covered`], (q) => Math.min(q, t / 4 + 0.1 * q)],
  (t) => [`covered/(${t / 3} + covered)`, (q) => q / (t / 3 + q)],
  (t) => [`min(0, covered - ${t / 4})`, (q) => Math.min(0, q - t / 4)],
  (t) => [`covered - covered^2/${t * 0.7}`, (q) => q - q ** 2 / (t * 0.7), true],
  (t) => [`-(covered - ${t / 2})^2`, (q) => -((q - t / 2) ** 2), true],
  (t) => [["covered", `${t} - 2*covered`], (q) => Math.min(q, t - 2 * q), true],
  (t) => [
    `sqrt(covered) + 1.5*sqrt(${t * 1.0001} - covered)`,
    (q) => Math.sqrt(q) + 1.5 * Math.sqrt(t * 1.0001 - q),
    true,
  ],
  (t) => [`${t / 5} - covered`, (q) => t / 5 - q, true],
];

const sum = (values) => values.reduce((total, value) => total + value, 0);

function randomLimits(random, sites, costUnit) {
  const chance = (share) => random.uniform() < share;
  const someIds = () =>
    Array.from(random.sample(sites.length, random.integer(1, Math.min(3, sites.length))), (site) => sites[site].id);
  const siteConstraints = [];
  if (chance(0.3)) siteConstraints.push({ sites: someIds(), [chance(0.6) ? "max" : "min"]: 1 });
  if (chance(0.2))
    siteConstraints.push({ sites: Object.fromEntries(someIds().map((id) => [id, random.integer(-2, 2)])), max: 0 });
  return {
    siteConstraints,
    maxOpen: chance(0.7) ? random.integer(chance(0.1) ? 0 : 2, 4) : undefined,
    minOpen: chance(0.2) ? random.integer(1, 3) : undefined,
    budget: chance(0.4) ? random.integer(3, 20) * costUnit : undefined,
    open: chance(0.03) ? someIds() : undefined,
  };
}

export function randomProblem(seed, { mostSites = 8, mostCustomers = 16, mostScenarios = 4 } = {}) {
  const random = createRandom(seed);
  const chance = (share) => random.uniform() < share;
  const pick = (options) => options[random.integer(0, options.length - 1)];
  const list = (most, make) =>
    Array.from({ length: random.integer(chance(0.1) ? 1 : Math.ceil(most / 2), most) }, (_, index) => make(index));
  const units = pick([[1], [1], [1e-3], [1e6], [1e-3, 1, 1e6]]);
  const amount = () => (chance(0.25) ? 0 : random.integer(1, 9) * pick(units));
  const costUnit = pick([1, 0.1, 1e6]);
  const place = () => ({ x: random.integer(0, 9), y: random.integer(0, 9) });
  const sites = list(mostSites, (site) => ({
    id: `s${site}`,
    ...place(),
    fixedCost: random.integer(0, 8) * costUnit,
    status: chance(0.08) ? pick(["open", "closed"]) : undefined,
  }));
  const customers = list(mostCustomers, (customer) => ({
    id: `c${customer}`,
    ...place(),
    demand: chance(0.2) ? undefined : amount(),
  }));
  const varying = customers.filter(() => chance(0.8));
  const samples = chance(0.25)
    ? undefined
    : list(mostScenarios, () => ({
        baseline: chance(0.2) ? amount() : 0,
        ...Object.fromEntries(varying.map(({ id }) => [id, amount()])),
      }));
  if (samples && chance(0.5)) {
    const weights = samples.map((_, row) => random.integer(row === 0 ? 1 : 0, 4));
    for (const [row, sample] of samples.entries()) sample.probability = weights[row] / sum(weights);
  }

  const pairs = sites.flatMap((site) => customers.map((customer) => ({ site: site.id, customer: customer.id })));
  const scenario = () => (samples && chance(0.6) ? String(random.integer(1, samples.length)) : undefined);
  const reach = pick([
    () => ({ radius: random.integer(2, 5) }),
    () => ({
      radius: 3,
      distances: pairs.filter(() => chance(0.7)).map((pair) => ({ ...pair, distance: random.integer(0, 8) })),
    }),
    () => ({
      covers: [...pairs, ...pairs].filter(() => chance(0.2)).map((pair) => ({ ...pair, scenario: scenario() })),
    }),
  ])();
  if (!reach.covers) for (const site of sites) if (chance(0.2)) Object.assign(site, { radius: random.integer(0, 6) });

  const totals = (samples ?? [{}]).map(
    (row) => (row.baseline ?? 0) + sum(customers.map(({ id, demand = 1 }) => row[id] ?? demand)),
  );
  const [utility, worth, falls = false] = UTILITIES[seed % UTILITIES.length](Math.max(...totals) || 1);
  const problem = { sites, customers, samples, utility, ...reach, ...randomLimits(random, sites, costUnit) };
  return { problem, worth, falls };
}

function keepsLimits(problem, open) {
  const { sites, siteConstraints = [], minOpen = 0, maxOpen = Infinity, budget = Infinity } = problem;
  const has = (id) => open.some((site) => site.id === id);
  const weigh = (given) =>
    sum(
      (Array.isArray(given) ? given.map((id) => [id, 1]) : Object.entries(given)).map(([id, weight]) =>
        has(id) ? weight : 0,
      ),
    );
  return (
    open.length >= minOpen &&
    open.length <= maxOpen &&
    sum(open.map(({ fixedCost = 0 }) => fixedCost)) <= budget + 1e-9 &&
    sites.every(
      ({ id, status }) =>
        status !== (has(id) ? "closed" : "open") && (problem.open?.includes(id) ?? has(id)) === has(id),
    ) &&
    siteConstraints.every(
      ({ sites: given, min = -Infinity, max = Infinity }) => weigh(given) >= min && weigh(given) <= max,
    )
  );
}

/** The best expected utility, or `null` if no set of sites keeps the limits. */
export function bruteForce(problem, worth) {
  const { sites, customers, covers, distances, samples = [{}] } = problem;
  function reaches(site, customer, row) {
    const isOwn = (pair) => pair.site === site.id && pair.customer === customer.id;
    if (covers) return covers.some((pair) => isOwn(pair) && (pair.scenario ?? String(row + 1)) === String(row + 1));
    const distance = distances ? distances.find(isOwn)?.distance : Math.hypot(site.x - customer.x, site.y - customer.y);
    return distance <= (site.radius ?? problem.radius) + 1e-12;
  }
  const masks = samples.map((_, row) =>
    customers.map((customer) => sum(sites.map((site, bit) => (reaches(site, customer, row) ? 1 << bit : 0)))),
  );
  let best = null;
  for (let set = 0; set < 1 << sites.length; set++) {
    if (
      !keepsLimits(
        problem,
        sites.filter((_, bit) => set & (1 << bit)),
      )
    )
      continue;
    const terms = samples.map((sample, row) => {
      const covered = sum(
        customers.map(({ id, demand = 1 }, index) => (set & masks[row][index] ? (sample[id] ?? demand) : 0)),
      );
      return (sample.probability ?? 1 / samples.length) * worth((sample.baseline ?? 0) + covered);
    });
    best = Math.max(best ?? -Infinity, sum(terms));
  }
  return best;
}
