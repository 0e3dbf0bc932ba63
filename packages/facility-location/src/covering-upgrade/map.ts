import type { PlanMap } from "@io/core-lp";
import { placeOn } from "../sites/coordinates";
import { drawMap } from "../sites/map";
import type { Roster } from "../sites/tables";
import { placesOf } from "./places";
import type { UpgradeProblem } from "./problem";
import type { UpgradeDetails } from "./result";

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
