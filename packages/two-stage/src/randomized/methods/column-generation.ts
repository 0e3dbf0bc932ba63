import { isGameOfMeans } from "../problem";
import type { Game } from "./game";
import { playMeans } from "./mean-game";
import { PerspectivePools } from "./perspective";
import { type Equilibrium, Pools } from "./pools";

// The two-layer column generation of Delage and Saif (Algorithm 1). Nature replies until the game of the pooled plans
// is solved, which gives an upper bound. Then the planner replies until the game of the pooled atoms is, which gives a
// lower bound. This goes on while the bounds differ.

export async function generateColumns(game: Game): Promise<void> {
  const { stages, standing } = game;
  if (isGameOfMeans(stages)) return playMeans(game);
  const first = await game.begin();
  if (!first || standing.isClosed) return;
  const isMixed = stages.first.integer.includes(0);
  const pools = isMixed ? new PerspectivePools(game) : new Pools(game);
  pools.addJudged(first);

  const natureReply = async (last: Equilibrium): Promise<number> =>
    (await pools.natureReply(last, false)) || (standing.isClosed ? 0 : pools.natureReply(last, true));
  async function plannerReply({ atoms, value }: Equilibrium): Promise<number> {
    if (standing.meets(value)) return 0;
    return pools.addPlans(await game.plannerReply(atoms, standing.cutoffAt(value), { most: 1 }));
  }
  // The first plan has been judged, so its game is solved, unless the master may now change its continuous part.
  if (isMixed) await pools.exhaust(natureReply);
  for (let isMoving = true; isMoving && !standing.isClosed; ) {
    isMoving = await pools.exhaust(plannerReply);
    isMoving = (await pools.exhaust(natureReply)) || isMoving;
  }
}
