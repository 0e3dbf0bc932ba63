import { isHard, ROUNDING } from "./appraise";
import { edgesByNode, propagate } from "./incidence";
import type { Network } from "./network";
import { nodeUnits } from "./units";

// A hard node sends at most its supply, less its demand, plus the most that can reach it. So an edge out of it carries
// at most that, less the lower bounds of the others, which may be negative.

/** A capacity that exists is only replaced by one this many times tighter, so that propagation round a cycle ends. */
const WORTHWHILE = 1024;

/** By edge, a flow that no feasible one exceeds. */
function reachOf(network: Network): Float64Array {
  const { from, to, gains, lower, supply, demand } = network;
  const [leaving, entering] = [edgesByNode(from, supply.length), edgesByNode(to, supply.length)];
  const reach = network.capacity.slice();
  propagate(supply.length, (node, wake) => {
    if (!isHard(network, node)) return;
    const terms = [
      supply[node] - demand[node],
      ...entering[node].map((edge) => gains[edge].valueAt(reach[edge])),
      ...leaving[node].map((edge) => -lower[edge]),
    ];
    const sum = terms.reduce((total, term) => total + term, 0);
    if (!(sum < Infinity)) return;
    const spare = sum > ROUNDING * terms.reduce((total, term) => total + Math.abs(term), 0) ? sum : 0;
    for (const edge of leaving[node]) {
      if (!(WORTHWHILE * spare < reach[edge] - lower[edge]) || lower[edge] + spare === reach[edge]) continue;
      reach[edge] = lower[edge] + spare;
      wake(to[edge]);
    }
  });
  return reach;
}

/**
 * The same problem, with a capacity on each edge for which one follows. Each leaves twice the room that can be used, so
 * that it carries no price. Only an edge that gets nothing and starts infinitely steep is shut, since no finite price
 * would keep flow off it.
 */
export function withDerivedCapacities(network: Network): Network {
  const { from, gains, lower } = network;
  const reach = reachOf(network);
  let units: Float64Array | undefined;
  const capacity = network.capacity.map((given, edge) => {
    const room = reach[edge] - lower[edge];
    if (room > 0) return Math.min(given, lower[edge] + 2 * room);
    if (!Number.isFinite(gains[edge].slopeAt(lower[edge]))) return lower[edge];
    units ??= nodeUnits({ ...network, capacity: reach });
    return Math.min(given, lower[edge] + Math.max(units[from[edge]], Math.abs(lower[edge])));
  });
  return { ...network, capacity };
}
