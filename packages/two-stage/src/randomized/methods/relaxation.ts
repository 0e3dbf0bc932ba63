import { hasIntegers, relaxation, TOLERANCES } from "@io/core-lp/kit";
import type { Host } from "../../stages/nature";
import { isGameOfMeans } from "../problem";
import type { Relaxation } from "../result";
import { generateColumns } from "./column-generation";
import { Game } from "./game";
import { Standing } from "./standing";

/** The relaxation is solved to this gap, whatever the run's is. */
const GAP = TOLERANCES.gap / 2;

/** What a game without integers has found, if that is accurate. Its lottery has one plan. */
function relaxationIn(standing: Standing): Relaxation | undefined {
  const { best, bound, equilibrium, required } = standing;
  if (!best || !equilibrium || best.cost - bound > standing.slackAt(best.cost, TOLERANCES.gap)) return undefined;
  return { value: bound, plan: best.lottery[0].plan, atoms: equilibrium, required };
}

/** Some plan must be feasible. Gives nothing if the run had to stop. */
export async function solveRelaxation(game: Game, host: Host): Promise<Relaxation | undefined> {
  const { stages } = game;
  const known = hasIntegers(stages.first) ? undefined : relaxationIn(game.standing);
  if (known) return known;
  if (isGameOfMeans(stages)) {
    const relaxed = await game.relaxedMeans();
    return relaxed && { ...relaxed, atoms: game.means.atomsAt(relaxed.choice), required: [] };
  }
  // Without integers all plans are alike, so the perspective master has one block, and is the relaxation's own LP.
  const relaxed = { ...stages, first: relaxation(stages.first) };
  const standing = new Standing(relaxed, GAP, () => {});
  await generateColumns(await Game.open(relaxed, host, standing));
  return relaxationIn(standing);
}
