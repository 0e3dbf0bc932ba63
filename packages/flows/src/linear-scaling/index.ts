// Végh's algorithm for linear gains, in exact fractions: Section 5 and Figure 1 of "Concave Generalized Flows with
// Applications to Market Equilibria", with Section 7 for a sink and hard nodes. Each phase moves surplus, in chunks worth
// Δ, along paths of highest gain to the nodes that are short, until one maximum flow can move all the rest.
import { FRACTIONS, type Fraction, type Run } from "@io/core-lp/kit";
import type { FlowAnswer, FlowContext, Network } from "../network/network";
import { TightForest } from "../scaling/tight-forest";
import { Incumbent } from "../tangents/incumbent";
import { finishByMaximumFlow } from "./finish";
import { isNegative, Phase } from "./phase";
import { tightenLabels } from "./tighten-label";
import { removeCapacities, restoreFlow, type Uncapacitated } from "./uncapacitated";

export interface ExactAnswer extends FlowAnswer {
  /** Present with an optimum. */
  readonly exact?: { readonly flow: Fraction[]; readonly prices: Fraction[] };
}

const toDoubles = (values: readonly Fraction[]): Float64Array => Float64Array.from(values, FRACTIONS.toNumber);

/** The inner loop of Figure 1. It returns whether it came to its end. */
async function runPhase(problem: Uncapacitated, forest: TightForest, tighten: () => void, run: Run): Promise<boolean> {
  const phase = new Phase(problem, forest);
  for (let sources = [...problem.excess.keys()]; sources.length > 0; sources = sources.filter(phase.isSource)) {
    if (run.mustStop()) return false;
    tighten();
    for (const source of sources) while (forest.has(source) && phase.isSource(source)) phase.push(source);
    await run.pause();
  }
  phase.clearImbalances();
  return true;
}

/**
 * Reads an optimum of the symmetric problem. No soft node has a residual path to a hard one that is short, so the labels
 * toward those prove infeasibility (Section 7). Without any, the labels toward the negative nodes are optimal prices.
 */
function readOptimum(network: Network, problem: Uncapacitated): ExactAnswer {
  const isUnserved = (node: number) => problem.isHard[node] && isNegative(problem, node);
  const unserved = problem.excess.findIndex((_, node) => isUnserved(node));
  const isRoot = unserved < 0 ? (node: number) => isNegative(problem, node) : isUnserved;
  tightenLabels(problem, new TightForest(problem.links), isRoot);
  const prices = problem.prices.slice(0, network.supply.length);
  if (unserved >= 0) {
    return { proven: "infeasible", prices: toDoubles(prices.map((price) => price.div(problem.prices[unserved]))) };
  }
  const flow = restoreFlow(network, problem);
  return { flow: toDoubles(flow), prices: toDoubles(prices), exact: { flow, prices } };
}

/** Every gain must be a factor, and every capacity finite. A number means its decimal text. */
export async function solveByLinearScaling(network: Network, context: FlowContext): Promise<ExactAnswer> {
  const problem = removeCapacities(network);
  const forest = new TightForest(problem.links);
  const tighten = () => tightenLabels(problem, forest, (node) => isNegative(problem, node));
  const best = new Incumbent(network);
  do {
    context.run.iterations++;
    tighten();
    if (finishByMaximumFlow(problem)) return readOptimum(network, problem);
    best.offerFlow(toDoubles(restoreFlow(network, problem)));
    best.offerPrices(toDoubles(problem.prices.slice(0, network.supply.length)));
    context.report(best.answer);
  } while (await runPhase(problem, forest, tighten, context.run));
  return { ...best.answer, unfinished: true };
}
