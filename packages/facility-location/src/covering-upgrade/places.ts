import { placeOn } from "../sites/coordinates";
import type { PlaceRow } from "../sites/tables";
import type { Roads } from "./problem";

/** By node, its coordinates from either table, the sites' first. */
export function placesOf({ sites, customers, siteNodes, customerNodes, demands }: Roads): PlaceRow[] {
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
