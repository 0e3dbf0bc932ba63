import type { PlanMap } from "@io/core-lp";
import { placeOn } from "../sites/coordinates";
import { drawMap } from "../sites/map";
import type { PlaceRow, Roster } from "../sites/tables";
import type { UpgradeProblem } from "./problem";
import type { UpgradeDetails } from "./result";

/** By node, its coordinates from either table, the sites' first. */
function placesOf({ sites, customers, siteNodes, customerNodes, demands }: UpgradeProblem): PlaceRow[] {
  const places = Array.from(demands, (): PlaceRow => ({}));
  function add(rows: readonly PlaceRow[], nodes: Int32Array): void {
    rows.forEach((row, index) => {
      if (placeOn("plane", row)) Object.assign(places[nodes[index]], { x: row.x, y: row.y });
      if (placeOn("globe", row)) Object.assign(places[nodes[index]], { lat: row.lat, lon: row.lon });
    });
  }
  add(customers.rows, customerNodes);
  add(sites.rows, siteNodes);
  return places;
}

/** Who serves whom, with a line for each shortened edge whose two ends have a place. */
export function mapUpgrade(problem: UpgradeProblem, result: UpgradeDetails | undefined): PlanMap {
  const { given, sites, customers, siteNodes, customerNodes, demands } = problem;
  const places = placesOf(problem);
  const placed = (roster: Roster, nodes: Int32Array): Roster => ({
    ...roster,
    rows: Array.from(nodes, (node) => places[node]),
  });
  const assignments = result?.assignments ?? [];
  const byCustomer = new Map(assignments.map((assignment) => [assignment.customer, assignment]));
  const map = drawMap(placed(sites, siteNodes), placed(customers, customerNodes), {
    open: new Set(result?.open),
    customerFacts(customer) {
      const { site = null, distance = null } = byCustomer.get(customers.ids.names[customer]) ?? {};
      return { demand: demands[customerNodes[customer]], site, distance };
    },
    links: assignments
      .filter(({ customer, site }) => customer !== site)
      .map(({ customer, site, distance }) => ({
        site: sites.ids.require(site, "assignments"),
        customer: customers.ids.require(customer, "assignments"),
        facts: { distance },
      })),
  });
  const upgrades = (result?.changes ?? []).flatMap(({ id, from, to, upgradeCost }) => {
    const edge = given.graph.edges.require(id, "changes");
    const ends = [given.graph.from[edge], given.graph.to[edge]].map((node) => placeOn(map.surface, places[node]));
    const facts = { role: "upgrade", id, oldLength: from, newLength: to, upgradeCost };
    return ends.every((end) => end !== undefined) ? [{ places: ends, facts }] : [];
  });
  const lines = map.features.filter((feature) => feature.places.length > 1);
  return { ...map, features: [...lines, ...upgrades, ...map.features.slice(lines.length)] };
}
