import { type Finding, failed, formatNumber, passed, quote, TOLERANCES } from "@io/core-lp/kit";
import { findShortNode, flowValue, turnoversOf } from "../../network/appraise";
import { linearGain } from "../../network/gains";
import type { FlowProblem } from "../problem";

/** A ray is a flow in the network without supplies and demands, in which each gain has its last slope. */
export function checkRay({ network, edges, nodes, givenCapacity }: FlowProblem, ray: Float64Array): Finding {
  const stuck = ray.findIndex(
    (amount, edge) => amount < 0 || (amount > 0 && (givenCapacity[edge] < Infinity || !network.gains[edge].lines)),
  );
  if (stuck >= 0) return failed(`The flow on ${quote(edges.names[stuck])} cannot follow the ray forever.`);
  const nothing = new Float64Array(nodes.names.length);
  const gains = network.gains.map(({ lines }) => linearGain(lines?.at(-1)?.slope ?? 0));
  const far = { ...network, gains, supply: nothing, demand: nothing };
  const short = findShortNode(far, ray, TOLERANCES.noise);
  if (short !== undefined) return failed(`Along the ray, the hard node ${quote(nodes.names[short])} runs short.`);
  const growth = flowValue(far, ray);
  if (network.sink === undefined || !(growth > TOLERANCES.arithmetic * turnoversOf(far, ray)[network.sink])) {
    return failed("The objective does not grow along the ray.");
  }
  return passed(`Each step along the ray serves every hard node and adds ${formatNumber(growth)} to the objective.`);
}
