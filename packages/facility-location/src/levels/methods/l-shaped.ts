import { Average, type Outcome, outcomesOf } from "../cuts/average";
import { decompose } from "../master/decomposition";
import type { LevelSolver, Study } from "../study";

// When one distribution is worst for every plan, a level is an ordinary stochastic program:
//
//   min  fixed·x + (1 − θ)·Σ weightₙ·Q(x, sampleₙ) + θ·Σ probabilityₖ·Q(x, pointₖ)
//
// It is solved by the L-shaped method, with its cuts made first on the relaxation and then at the nodes of one tree.

/** More groups make each round's cuts stronger, and the master's LP slower. */
export const MOST_GROUPS = Number(process.env.GROUPS_ ?? 10);

/** Without `worst`, the samples are the only distribution. */
export function lShaped(study: Study, worst?: readonly Outcome[]): LevelSolver {
  const { samples } = study.supply.demand;
  const [trusted, feared] = [samples && outcomesOf(samples), worst].map(
    (outcomes) => outcomes && new Average(study.tangents, outcomes, MOST_GROUPS),
  );
  return decompose(study, async (master, { pessimism }) => {
    const weight = feared ? pessimism : 0;
    if (trusted && weight < 1) await master.addAverage(trusted, 1 - weight);
    if (feared && weight > 0) await master.addAverage(feared, weight);
    return undefined;
  });
}
