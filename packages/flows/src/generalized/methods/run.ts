import { type Context, type Findings, LIMITS, quote, relativeGap, TOLERANCES } from "@io/core-lp/kit";
import { dualBound } from "../../network/appraise";
import { edgesByNode, propagate } from "../../network/incidence";
import type { FlowAnswer, FlowContext, Network } from "../../network/network";
import { type FlowProblem, findStarvedEdge } from "../problem";
import { type FlowDetails, findingsOf, NO_ANSWER } from "../result";

/** The result rounds its numbers, which must not push the gap past the limit. */
const GAP_SHARE = 0.99;
/** One more unit on a shut edge is priced at the slope this far past its bound. */
const FIRST_DROP = 2 ** -60;
const MOST_VISITS_PER_NODE = 8;

/**
 * An edge that gets nothing and starts infinitely steep was shut, so the method saw no worth in its node. In truth a
 * first drop there is worth more than any price, and so it gets a very high one, as do the empty nodes that feed it.
 */
function withShutEdgesPriced({ network, givenCapacity }: FlowProblem, given: Float64Array): Float64Array {
  const { from, to, gains, lower, capacity, penalty, sink } = network;
  const isShut = (edge: number): boolean => lower[edge] === capacity[edge] && capacity[edge] < givenCapacity[edge];
  if (!from.some((_, edge) => isShut(edge))) return given;
  const prices = given.slice();
  const entering = edgesByNode(to, prices.length);
  function raiseSenders(node: number, wake: (node: number) => void): void {
    for (const edge of entering[node]) {
      const isCandidate = isShut(edge) || (prices[node] > given[node] && lower[edge] < capacity[edge]);
      if (!isCandidate || from[edge] === sink || penalty[from[edge]] < Infinity) continue;
      const slope = gains[edge].slopeAt(lower[edge] + Math.max(FIRST_DROP, Number.EPSILON * Math.abs(lower[edge])));
      const worth = Math.min(prices[node] * slope, LIMITS.magnitude / 10);
      if (!(worth > prices[from[edge]])) continue;
      prices[from[edge]] = worth;
      wake(from[edge]);
    }
  }
  propagate(prices.length, raiseSenders, MOST_VISITS_PER_NODE * prices.length);
  const before = dualBound(network, given);
  return dualBound(network, prices) <= before + TOLERANCES.arithmetic * Math.abs(before) ? prices : given;
}

/** Runs an algorithm on the network, and words what it finds, on its way and at its end. */
export async function runOnNetwork<Answer extends FlowAnswer>(
  problem: FlowProblem,
  { run, gap, report }: Context<FlowDetails>,
  solve: (network: Network, context: FlowContext) => Promise<Answer>,
): Promise<{ readonly answer?: Answer; readonly findings: Findings<FlowDetails> }> {
  const { network, edges } = problem;
  const starved = findStarvedEdge(network);
  if (starved !== undefined) {
    run.warn(`No flow can enter the edge ${quote(edges.names[starved])}, whose gain is minus infinity without any.`);
    return { findings: { proven: "infeasible", objective: null, bound: null, details: () => NO_ANSWER } };
  }
  const answer = await solve(network, {
    run,
    isCloseEnough: (value, bound) => relativeGap(value, bound) <= GAP_SHARE * gap,
    report: (news) => report(findingsOf(problem, news)),
  });
  const prices = answer.proven ? answer.prices : answer.prices && withShutEdgesPriced(problem, answer.prices);
  return { answer, findings: findingsOf(problem, { ...answer, prices, value: undefined, bound: undefined }) };
}
