import { relaxation, TOLERANCES } from "@io/core-lp/kit";
import type { Weighted } from "@io/uncertainty";
import type { Host } from "../../stages/nature";
import { isGameOfMeans } from "../problem";
import { generateColumns } from "./column-generation";
import { Game } from "./game";
import { Standing } from "./standing";

/** The best single plan once integrality is dropped. Costs are convex in it, so no lottery does better (Theorem 1). */
export interface Relaxation {
  readonly value: number;
  readonly plan: Float64Array;
  /** A distribution of the set against which no relaxed plan costs less. */
  readonly atoms: readonly Weighted[];
}

/** Some plan must be feasible. Gives nothing if the run had to stop. */
export async function solveRelaxation(game: Game, host: Host): Promise<Relaxation | undefined> {
  const { stages } = game;
  if (isGameOfMeans(stages)) {
    const relaxed = await game.relaxedMeans();
    return relaxed && { ...relaxed, atoms: game.means.atomsAt(relaxed.choice) };
  }
  // Without integers all plans are alike, so the perspective master has one block, and is the relaxation's own LP.
  const relaxed = { ...stages, first: relaxation(stages.first) };
  const standing = new Standing(relaxed, TOLERANCES.gap / 2, () => {});
  await generateColumns(await Game.open(relaxed, host, standing));
  const { best, bound, equilibrium } = standing;
  return best && equilibrium && standing.isClosed
    ? { value: bound, plan: best.lottery[0].plan, atoms: equilibrium }
    : undefined;
}
