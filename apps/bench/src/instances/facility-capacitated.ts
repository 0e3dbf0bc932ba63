import type { AnyProblem } from "@io/catalog";
import { createRandom, type Random } from "@io/core-lp/kit";

// Capacitated facility location as in section 6 of Saif and Delage. Their Holmberg files are not included, so these
// are drawn alike: points in a square, and a lane's cost for a customer's whole usual demand equal to its length.

const SIDE = 200;
const DEMAND = [10, 50];
/** All sites together can ship this many times the usual demand. */
const CAPACITY_RATIO = 2.5;
/** A demand lies within such a share of its usual size. */
const SPREAD = [0.5, 1];
/** The two parameters of a demand's Beta law lie between 0 and this. */
const LARGEST_SHAPE = 2;

export interface WarehouseSize {
  readonly sites: number;
  readonly customers: number;
  readonly seed: number;
  /** Of every site. Default 300; the paper also has 700. */
  readonly fixedCost?: number;
  /** Without samples, the usual demand is known. */
  readonly samples?: number;
  /** Of a ball on each customer's range of demands. Without it, the samples are trusted. */
  readonly radius?: number;
  readonly norm?: "l1" | "l2" | "linf";
}

/** Jöhnk's method, in logarithms, since a small parameter makes its powers underflow. */
function drawBeta(random: Random, [a, b]: readonly number[]): number {
  for (;;) {
    const [x, y] = [a, b].map((shape) => Math.log(1 - random.uniform()) / shape);
    if (Math.exp(x) + Math.exp(y) <= 1) return 1 / (1 + Math.exp(y - x));
  }
}

/** One seed gives the same sites and customers under every ambiguity, and more samples extend fewer. */
export function warehouses(size: WarehouseSize): AnyProblem {
  const { fixedCost = 300, samples, radius, norm = "l1" } = size;
  const random = createRandom(size.seed);
  const place = (): { x: number; y: number } => ({ x: random.uniform(0, SIDE), y: random.uniform(0, SIDE) });
  const sites = Array.from({ length: size.sites }, (_, site) => ({ id: `s${site + 1}`, ...place() }));
  const customers = Array.from({ length: size.customers }, (_, customer) => {
    const [demand, spread] = [random.uniform(...DEMAND), random.uniform(...SPREAD)];
    const shapes = [0, 1].map(() => LARGEST_SHAPE * (1 - random.uniform()));
    const range = { minDemand: demand * (1 - spread), maxDemand: demand * (1 + spread) };
    return { id: `c${customer + 1}`, ...place(), demand, range, shapes };
  });
  const capacity = (CAPACITY_RATIO * customers.reduce((sum, { demand }) => sum + demand, 0)) / sites.length;
  const drawRow = (): Record<string, number> =>
    Object.fromEntries(
      customers.map(({ id, range: { minDemand, maxDemand }, shapes }) => [
        id,
        Math.min(maxDemand, minDemand + (maxDemand - minDemand) * drawBeta(random, shapes)),
      ]),
    );
  return {
    problem: "facility-location/capacitated",
    sites: sites.map(({ id }) => ({ id, fixedCost, capacity })),
    customers: customers.map(({ id, demand, range }) => ({ id, demand, ...(radius !== undefined && range) })),
    costs: sites.flatMap((site) =>
      customers.map(({ id, x, y, demand }) => ({
        site: site.id,
        customer: id,
        cost: Math.hypot(site.x - x, site.y - y) / demand,
      })),
    ),
    ...(samples !== undefined && { samples: Array.from({ length: samples }, drawRow) }),
    ...(radius !== undefined && { ambiguity: { type: "wasserstein", radius, norm } }),
  };
}
