import { relativeGap, TOLERANCES } from "@io/core-lp/kit";
import { flowValue } from "../network/appraise";
import { Incumbent } from "../network/incumbent";
import type { FlowAnswer, FlowContext, Network } from "../network/network";
import { nodeUnits, unitsAt } from "../network/units";
import { runRounds } from "./rounds";

// A concave gain lies below its tangents, so an LP with a few of them is a relaxation. Its duals are prices, which give
// a bound, and its flow is valued by the true gains. Tangents are added where the two differ, and each LP starts from the last basis.

/** How often the method starts again in other units, if rounding has stopped it short of the usual gap. */
const MOST_RESTARTS = 3;

/** Curved gains need finite capacities. Without any curve this is a solve of the defining LP. */
export async function solveByTangents(network: Network, context: FlowContext): Promise<FlowAnswer> {
  const best = new Incumbent(network);
  let units = nodeUnits(network);
  for (let restarts = 0; restarts <= MOST_RESTARTS && !context.run.mustStop(); restarts++) {
    const { proof, last } = await runRounds(network, units, best, context);
    if (proof) return proof;
    const isNear = Number.isFinite(best.bound - best.value) && relativeGap(best.value, best.bound) <= TOLERANCES.gap;
    if (isNear || best.isClosed(context) || (!last && restarts > 0)) break;
    // Without any solution to go by, the user's own units are the other choice.
    const flow = last && flowValue(network, last.flow) === -Infinity ? best.answer.flow : undefined;
    units = last ? unitsAt(network, flow ?? last.flow, last.prices) : units.map(() => 1);
  }
  return { ...best.answer, unfinished: !best.isClosed(context) };
}
