import type { Plan } from "../sites/limits";
import type { Pairs } from "../sites/pairs";
import type { Network } from "./network";

/**
 * The lanes that a plan may use, each customer's cheapest first. The open sites are numbered anew as depots. Shortage
 * is the last depot: it has no limit, and its lanes cost the penalties.
 */
export interface OpenLanes {
  /** By depot. */
  readonly capacities: Float64Array;
  /** By customer, its first lane. */
  readonly starts: Int32Array;
  readonly depots: Int32Array;
  readonly customers: Int32Array;
  readonly costs: Float64Array;
  /** Each lane's position in the network, or -1 for a shortage. */
  readonly origins: Int32Array;
}

const orders = new WeakMap<Pairs, Int32Array>();

/** The lanes by position, with each customer's sorted by cost. */
export function cheapestFirst(lanes: Pairs): Int32Array {
  const { starts, values } = lanes;
  const known = orders.get(lanes);
  if (known) return known;
  const order = new Int32Array(values.length).map((_, lane) => lane);
  for (let customer = 0; customer + 1 < starts.length; customer++)
    order.subarray(starts[customer], starts[customer + 1]).sort((left, right) => values[left] - values[right]);
  orders.set(lanes, order);
  return order;
}

/** A customer's lanes end with the first that has no limit, since no dearer one is ever needed. */
export function openLanes(network: Network, plan: Plan): OpenLanes {
  const { lanes, penalties } = network;
  const capacities: number[] = [];
  const depotOf = Int32Array.from(network.capacities, (capacity, site) =>
    plan[site] && capacity > 0 ? capacities.push(capacity) - 1 : -1,
  );
  const shortage = capacities.push(Infinity) - 1;
  const order = cheapestFirst(lanes);
  const starts = new Int32Array(penalties.length + 1);
  const most = Math.min(order.length + penalties.length, capacities.length * penalties.length);
  const [depots, customers, origins] = [new Int32Array(most), new Int32Array(most), new Int32Array(most)];
  const costs = new Float64Array(most);
  let size = 0;
  function add(customer: number, depot: number, cost: number, origin: number): void {
    depots[size] = depot;
    customers[size] = customer;
    origins[size] = origin;
    costs[size++] = cost;
  }
  penalties.forEach((penalty, customer) => {
    let isLimited = true;
    for (let place = lanes.starts[customer]; isLimited && place < lanes.starts[customer + 1]; place++) {
      const lane = order[place];
      const depot = depotOf[lanes.indices[lane]];
      if (lanes.values[lane] >= penalty) break;
      if (depot < 0) continue;
      add(customer, depot, lanes.values[lane], lane);
      isLimited = capacities[depot] < Infinity;
    }
    if (isLimited && penalty < Infinity) add(customer, shortage, penalty, -1);
    starts[customer + 1] = size;
  });
  return {
    capacities: Float64Array.from(capacities),
    starts,
    depots: depots.subarray(0, size),
    customers: customers.subarray(0, size),
    costs: costs.subarray(0, size),
    origins: origins.subarray(0, size),
  };
}

/** A customer's lane of least cost + rent, or -1 if it has none. */
export function nearestLane({ starts, depots, costs }: OpenLanes, rents: Float64Array, customer: number): number {
  let nearest = -1;
  let least = Infinity;
  for (let lane = starts[customer]; lane < starts[customer + 1] && costs[lane] < least; lane++) {
    if (costs[lane] + rents[depots[lane]] >= least) continue;
    nearest = lane;
    least = costs[lane] + rents[depots[lane]];
  }
  return nearest;
}

/** By customer, that least cost + rent. Without a lane any price is optimal, and it gets 0. */
export function pricesAt(lanes: OpenLanes, rents: Float64Array): Float64Array {
  const prices = new Float64Array(lanes.starts.length - 1);
  for (let customer = 0; customer < prices.length; customer++) {
    const lane = nearestLane(lanes, rents, customer);
    if (lane >= 0) prices[customer] = lanes.costs[lane] + rents[lanes.depots[lane]];
  }
  return prices;
}
