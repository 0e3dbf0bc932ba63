// Végh's algorithm for concave gains: Section 6 of "Concave Generalized Flows with Applications to Market Equilibria",
// with Section 7 for a sink and hard nodes. Each phase moves surplus, in chunks worth Δ, along paths of highest gain to
// the nodes that are short. Prices 1/μ start at the penalties and only fall.
import { type Run, TOLERANCES } from "@io/core-lp/kit";
import { excessesOf, isHard, provesInfeasible } from "../network/appraise";
import { Incumbent } from "../network/incumbent";
import type { FlowAnswer, FlowContext, Network } from "../network/network";
import { withDryNodesShut } from "./dry-nodes";
import { Phases } from "./phases";
import { toSymmetricForm } from "./symmetric-form";

/** Theorem 6.14's ε, as a share of the value, or of 1 if that is more. Doubles can show nothing closer. */
const LAST_ERROR = TOLERANCES.arithmetic / 16;

/** The main part of a phase. It returns whether it came to its end. */
async function drainSources(phases: Phases, nodes: readonly number[], run: Run): Promise<boolean> {
  for (let sources = nodes.filter(phases.isSource); sources.length > 0; sources = sources.filter(phases.isSource)) {
    if (run.mustStop()) return false;
    phases.tightenLabels();
    for (const source of sources) while (phases.hasTightPath(source) && phases.isSource(source)) phases.push(source);
    await run.pause();
  }
  return !run.mustStop();
}

/** Prices that show a shortfall at hard nodes to be lasting, if the labels can show it yet. */
function proveInfeasible(network: Network, phases: Phases, excess: Float64Array): Float64Array | undefined {
  const isUnserved = (node: number) => isHard(network, node) && excess[node] < 0;
  if (!excess.some((_, node) => isUnserved(node))) return undefined;
  const prices = phases.pricesToward(isUnserved).map((price, node) => (isHard(network, node) ? price : 0));
  const highest = prices.reduce((most, price) => Math.max(most, price), 0);
  const proof = prices.map((price) => price / highest);
  return provesInfeasible(network, proof) ? proof : undefined;
}

/** Every capacity must be finite. */
export async function solveByScaling(network: Network, context: FlowContext): Promise<FlowAnswer> {
  const nodes = [...network.supply.keys()];
  const errorInChunks = 2 * nodes.length + 8 * network.from.length;
  const phases = new Phases(network, toSymmetricForm(network));
  const best = new Incumbent(network);
  while (await drainSources(phases, nodes, context.run)) {
    context.run.iterations++;
    const excess = excessesOf(network, phases.flow);
    const proof = best.answer.flow ? undefined : proveInfeasible(network, phases, excess);
    if (proof) return { proven: "infeasible", prices: proof };
    const prices = phases.pricesToward((node) => node === network.sink || (!isHard(network, node) && excess[node] < 0));
    best.offerFlow(withDryNodesShut(network, phases.flow));
    best.offerPrices(prices);
    context.report(best.answer);
    if (best.isClosed(context)) return best.answer;
    const size = best.answer.flow ? Math.max(1, Math.abs(best.value)) : 1;
    if (errorInChunks * phases.delta <= LAST_ERROR * size) break;
    phases.halveAndAdjust();
    await context.run.pause();
  }
  return { ...best.answer, unfinished: true };
}
