import { type Fraction, type Run, TOLERANCES } from "@io/core-lp/kit";
import { findShortNode, provesInfeasible } from "../network/appraise";
import { type ExactPair, toDoubles } from "../network/fractions";
import type { FlowAnswer, Network } from "../network/network";
import { TightForest } from "../scaling/tight-forest";
import { isNegative } from "./phase";
import { tightenLabels } from "./tighten-label";
import { restoreFlow, type Uncapacitated } from "./uncapacitated";

export interface ExactAnswer extends FlowAnswer {
  /** Present with a flow that is optimal in fractions. */
  readonly exact?: ExactPair;
}

/**
 * Reads an optimum of the symmetric problem. No soft node has a residual path to a hard one that is short, so the labels
 * toward those prove infeasibility (Section 7). Without any, the labels toward the negative nodes are optimal prices.
 */
export function readOptimum(network: Network, problem: Uncapacitated, run: Run): ExactAnswer {
  function pricesToward(isRoot: (node: number) => boolean): Fraction[] {
    const prices = [...problem.prices];
    tightenLabels({ ...problem, prices }, new TightForest(problem.links), isRoot);
    return prices.slice(0, network.supply.length);
  }
  const flow = restoreFlow(network, problem);
  const prices = pricesToward((node) => !problem.isHard[node] && isNegative(problem, node));
  const rounded = { flow: toDoubles(flow), prices: toDoubles(prices) };
  const isUnserved = (node: number) => problem.isHard[node] && isNegative(problem, node);
  const unserved = problem.excess.findIndex((_, node) => isUnserved(node));
  if (unserved < 0) return { ...rounded, exact: { flow, prices } };

  const proof = toDoubles(pricesToward(isUnserved).map((price) => price.div(problem.prices[unserved])));
  if (provesInfeasible(network, proof) || findShortNode(network, rounded.flow, TOLERANCES.noise) !== undefined) {
    return { proven: "infeasible", prices: proof };
  }
  run.warn("Taken exactly, the data leave a hard node short by a rounding error, so there is no answer in fractions.");
  return rounded;
}
