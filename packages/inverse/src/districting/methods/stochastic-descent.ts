import { dot } from "@io/core-lp/kit";
import { Domain } from "../../weighting/domain";
import { PlanFinder } from "../forward/finder";
import { meanOf } from "../mean";
import { drawsFor } from "./coarsen";
import { heuristically, type Proposal, type Survey } from "./heuristic";

// Algorithm 9, with the settings of section 6.3.1. The best plan of a fresh ensemble estimates the slope g at each step:
//
//   w_k = projection of w_(k−1) − t/√k · g + MOMENTUM · (w_(k−1) − w_(k−2)),
//
// where t gives the first step the length FIRST_STEP. The answer is the mean of the w_k, weighted by (k + 1)².

const FIRST_STEP = 0.1;
const MOMENTUM = 0.1;

const averaged = (iterates: readonly Float64Array[]): Float64Array => meanOf(iterates, (step) => (step + 1) ** 2);

async function descend({ problem, run, task, met, report }: Survey): Promise<Proposal> {
  const { allowed, coarsening, observations } = problem;
  const [domain, draw] = [new Domain(run, allowed), drawsFor(problem, run)];
  const iterates: Float64Array[] = [];
  let weights = await domain.project(domain.equalWeights);
  let rate: number | undefined;
  for (let step = 1; weights; step++) {
    const before = iterates.at(-1) ?? weights;
    iterates.push(weights);
    const finder = new PlanFinder(task, await draw(coarsening.isGrowing ? step : coarsening.size));
    const { isComplete } = await finder.forward(weights, []);
    met.offerAll(finder.front.plans);
    if (run.mustStop() || !(isComplete || finder.isEmpty)) break;
    if (step > coarsening.iterations) return { weights: averaged(iterates), isDone: true };
    if (met.plans.length > 0) report(averaged(iterates));
    run.iterations++;

    const best = finder.front.best(weights);
    const slope = observations[0].values.map((value, at) => (best ? value - best.values[at] : 0));
    if (slope.some(Boolean)) rate ??= FIRST_STEP / Math.sqrt(dot(slope, slope));
    const length = (rate ?? 0) / Math.sqrt(step);
    weights = await domain.project(weights.map((own, at) => own - length * slope[at] + MOMENTUM * (own - before[at])));
  }
  return { weights: iterates.length > 1 ? averaged(iterates) : undefined, isDone: false };
}

export const stochasticDescent = heuristically(
  "A heuristic: steps down the slope that a fresh ensemble gives at each step, and averages the steps.",
  descend,
  { mayGrow: true },
);
