import { dot, largestMagnitude, transpose } from "@io/core-lp/kit";
import type { Network } from "../../supply/network";

// Sites that serve the same customers at like costs stand in for one another, so to close one of them hardly moves a
// bound. A search gains more by asking how many of them open. They are found by halving the sites again and again.

/** The two halves of a district. A number below the count of sites is a site, and any other is an earlier district. */
type District = readonly [number, number];

/** The rounds in which the halves of a district settle. */
const ROUNDS = 5;

/** With its halves before each district, and all the sites last. District `k` has the number `sites + k`. */
export function findDistricts({ capacities, penalties, lanes }: Network): District[] {
  const { starts, indices, values } = transpose(lanes, capacities.length);
  const farthest = largestMagnitude(values);
  /** A site is a point, with its nearness to each customer. Without a lane that is 0. */
  const nearness = values.map((cost) => (farthest - cost) / (farthest || 1));
  function along(site: number, direction: Float64Array): number {
    let sum = 0;
    for (let lane = starts[site]; lane < starts[site + 1]; lane++) sum += nearness[lane] * direction[indices[lane]];
    return sum;
  }
  function centerOf(sites: readonly number[]): Float64Array {
    const center = new Float64Array(penalties.length);
    for (const site of sites)
      for (let lane = starts[site]; lane < starts[site + 1]; lane++)
        center[indices[lane]] += nearness[lane] / sites.length;
    return center;
  }

  /** Two means, from a first split at the median. Neither half gets less than a quarter. */
  function halve(sites: readonly number[]): number[][] {
    let halves = [sites.slice(0, 1), sites.slice(1)];
    for (let round = 0; round < ROUNDS; round++) {
      const [first, second] = halves.map(centerOf);
      const direction = first.map((value, customer) => second[customer] - value);
      const places = sites
        .map((site) => ({ site, place: along(site, direction) }))
        .sort((left, right) => left.place - right.place);
      const middle = (dot(first, direction) + dot(second, direction)) / 2;
      const least = Math.ceil(sites.length / 4);
      const nearer = places.filter(({ place }) => place < middle).length;
      const size = round === 0 ? sites.length >> 1 : Math.min(Math.max(nearer, least), sites.length - least);
      const order = places.map(({ site }) => site);
      halves = [order.slice(0, size), order.slice(size)];
    }
    return halves;
  }

  const districts: District[] = [];
  function numberOf(sites: readonly number[]): number {
    if (sites.length === 1) return sites[0];
    const [first, second] = halve(sites).map(numberOf);
    return capacities.length + districts.push([first, second]) - 1;
  }
  numberOf([...capacities.keys()]);
  return districts;
}
