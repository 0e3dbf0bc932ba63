import { dot, largestMagnitude, runCutLoop, TOLERANCES, valueSize } from "@io/core-lp/kit";
import type { Relaxation } from "../result";
import type { Game } from "./game";
import { Mixture, type Nearest } from "./mixture";
import { peel } from "./peel";

// Delage and Saif, section 6.1. With one stage, a lottery costs what its mean does. So solve the relaxation, and write
// its optimum as a mixture of plans, by column generation on (22). If that leaves no residual, the lottery is optimal.
// Otherwise the nearest mixture is judged, and the relaxation is only a bound.

/** Returns whether it ran to its end. */
export async function relaxAndDecompose(game: Game, relax: () => Promise<Relaxation | undefined>): Promise<boolean> {
  const { stages, standing, run } = game;
  game.isBounding = false;
  const first = await game.begin();
  const relaxed = first && (await relax());
  if (!relaxed) return standing.isClosed;
  standing.offerBound(relaxed.value, relaxed.atoms);
  if (standing.isClosed) return true;

  const target = relaxed.plan;
  const noise = TOLERANCES.noise * valueSize(largestMagnitude(target));
  const mixture = await Mixture.open(target, run);
  mixture.add([...(await peel(stages.first, target, game.plans)), first.lottery[0].plan]);
  const end = await runCutLoop<Nearest, Float64Array>(run, {
    async solveMaster() {
      const proposal = await mixture.solve();
      if (proposal) await game.offer(proposal.lottery, relaxed.atoms);
      return proposal ? { status: "optimal", proposal, bound: -Infinity } : { status: "undecided" };
    },
    isClosedBy: ({ residual }) => standing.isClosed || residual <= noise,
    async separate({ direction, level, residual }) {
      const cutoff = 0 - level - Math.max(noise, TOLERANCES.gap * residual);
      const costs = direction.map((value) => 0 - value);
      const { plans, bound } = await game.plans.cheapest(costs, cutoff);
      return { cuts: plans.filter((plan) => dot(costs, plan) < cutoff), complete: bound >= cutoff };
    },
    addCuts: (plans) => mixture.add(plans),
  }).finally(() => mixture.close());
  return end.status !== "undecided" && !run.mustStop();
}
