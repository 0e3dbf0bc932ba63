import type { Context, Findings } from "@io/core-lp/kit";
import type { RobustProblem } from "../problem";
import { findingsOf, type Outcome, type RobustDetails, reporter } from "../result";
import { type ScenarioAnswer, sizeOf } from "../scenarios/valuer";
import { cutoffOf, Sweep } from "./search/sweep";

/** Algorithm 1 of Goyal, Zhang and He on a finite support, where each plan's value is exact. */
export async function solveFinite(
  problem: RobustProblem,
  isBySdp: boolean,
  context: Context<RobustDetails>,
): Promise<Findings<RobustDetails>> {
  const sweep = await Sweep.open({ game: problem.game, isBySdp }, context);
  const report = reporter(problem, context);
  let best: ScenarioAnswer | undefined;
  let floor = Infinity;
  function standing(): Outcome {
    const bound = sweep.fatal ? Infinity : Math.min(floor, sweep.floor);
    const size = best ? sizeOf(best.atoms, best.replies) : 0;
    return { best, bound, size, fatal: sweep.fatal, isDone: bound >= cutoffOf(best, 2 * context.gap) };
  }
  while (best?.cost !== -Infinity) {
    const batch = await sweep.step(cutoffOf(best, context.gap));
    if (batch.length === 0) break;
    for (const { answer, floor: own } of batch) {
      floor = Math.min(floor, own);
      if (answer && answer.cost < (best?.cost ?? Infinity)) best = answer;
    }
    report(standing());
  }
  return findingsOf(problem, standing());
}
