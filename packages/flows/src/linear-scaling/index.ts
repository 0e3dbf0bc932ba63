// Végh's algorithm for linear gains, in exact fractions: Section 5 and Figure 1 of "Concave Generalized Flows with
// Applications to Market Equilibria", with Section 7 for a sink and hard nodes. Each phase moves surplus, in chunks worth
// Δ, along paths of highest gain to the nodes that are short, until one maximum flow can move all the rest.
import type { Run } from "@io/core-lp/kit";
import { toDoubles } from "../network/fractions";
import { Incumbent } from "../network/incumbent";
import type { FlowContext, Network } from "../network/network";
import { TightForest } from "../scaling/tight-forest";
import { finishByMaximumFlow } from "./finish";
import { type ExactAnswer, readOptimum } from "./optimum";
import { isNegative, Phase } from "./phase";
import { tightenLabels } from "./tighten-label";
import { removeCapacities, restoreFlow, type Uncapacitated } from "./uncapacitated";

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

/** Every gain must be a factor, and every capacity finite. A number means its decimal text. */
export async function solveByLinearScaling(network: Network, context: FlowContext): Promise<ExactAnswer> {
  const problem = removeCapacities(network);
  const forest = new TightForest(problem.links);
  const tighten = () => tightenLabels(problem, forest, (node) => isNegative(problem, node));
  const best = new Incumbent(network);
  do {
    context.run.iterations++;
    tighten();
    if (finishByMaximumFlow(problem)) return readOptimum(network, problem, context.run);
    best.offerFlow(toDoubles(restoreFlow(network, problem)));
    best.offerPrices(toDoubles(problem.prices.slice(0, network.supply.length)));
    context.report(best.answer);
  } while (await runPhase(problem, forest, tighten, context.run));
  return { ...best.answer, unfinished: true };
}
