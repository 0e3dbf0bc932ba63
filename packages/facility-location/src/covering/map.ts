import type { PlanMap } from "@io/core-lp";
import { tidy } from "@io/core-lp/kit";
import { distanceBetween } from "@io/networks";
import { placeOn, surfacesOf } from "../sites/coordinates";
import { type Plan, planOf } from "../sites/limits";
import { drawMap } from "../sites/map";
import type { Roster } from "../sites/tables";
import { expected } from "./evaluate";
import type { CoveringProblem } from "./problem";
import type { CoveringDetails } from "./result";

/** The straight distance of a pair. It is infinite if either has no place. */
function straightDistance({ sites, customers }: CoveringProblem): (site: number, customer: number) => number {
  const [surface = "plane"] = surfacesOf([sites, customers]);
  const [from, to] = [sites, customers].map(({ rows }: Roster) => {
    const axis = (index: number): Float64Array =>
      Float64Array.from(rows, (row) => placeOn(surface, row)?.[index] ?? Number.NaN);
    return { surface, x: axis(0), y: axis(1) };
  });
  return (site, customer) => {
    const distance = distanceBetween(from, site, to, customer);
    return Number.isNaN(distance) ? Infinity : distance;
  };
}

/** By customer, the nearest open site that ever covers it, or -1, and the probability that some open site does. */
function assign(problem: CoveringProblem, plan: Plan): { nearest: Int32Array; chances: Float64Array } {
  const { always, sometimes, scenarios, customers, hasDistances } = problem;
  const size = customers.rows.length;
  const [nearest, distances, chances] = [new Int32Array(size).fill(-1), new Float64Array(size), new Float64Array(size)];
  const straight = straightDistance(problem);
  function offer(site: number, customer: number, distance = straight(site, customer)): void {
    if (nearest[customer] < 0 || distance < distances[customer])
      [nearest[customer], distances[customer]] = [site, distance];
  }
  for (let customer = 0; customer < size; customer++) {
    for (let entry = always.starts[customer]; entry < always.starts[customer + 1]; entry++) {
      if (!plan[always.indices[entry]]) continue;
      offer(always.indices[entry], customer, hasDistances ? always.values[entry] : undefined);
      chances[customer] = 1;
    }
  }
  sometimes.forEach((links, scenario) => {
    const covered = new Set<number>();
    links.sites.forEach((site, link) => {
      if (!plan[site]) return;
      offer(site, links.customers[link]);
      covered.add(links.customers[link]);
    });
    for (const customer of covered)
      chances[customer] = Math.min(1, chances[customer] + scenarios[scenario].probability);
  });
  return { nearest, chances };
}

/** Each covered customer is linked to the nearest open site that covers it. */
export async function mapCovering(problem: CoveringProblem, result: CoveringDetails | undefined): Promise<PlanMap> {
  const { sites, customers, scenarios } = problem;
  if (!result?.open) return drawMap(sites, customers);
  const { nearest, chances } = assign(problem, planOf(result.open, sites.ids));
  return drawMap(sites, customers, {
    open: new Set(result.open),
    customerFacts: (customer) => ({
      demand: tidy(
        expected(
          problem,
          scenarios.map(({ demands }) => demands[customer]),
        ),
      ),
      covered: tidy(chances[customer]),
    }),
    links: Array.from(nearest, (site, customer) => ({ site, customer })).filter(({ site }) => site >= 0),
  });
}
