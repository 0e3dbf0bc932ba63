import { isGameOfMeans } from "../problem";
import type { Game } from "./game";
import { playMeans } from "./mean-game";
import { type Equilibrium, Pools } from "./pools";

// Each round solves the pooled game, and takes one reply from each side. Early games are not worth solving exactly, so
// nature only searches locally until that finds nothing and the planner's bound has met the game's value. Every plan
// that the planner's search passes is a column, with its continuous part as it stands.

/** A lottery is also judged in this round and whenever the rounds have doubled, so that a limit finds a good answer. */
const FIRST_JUDGED_ROUND = 8;

export async function playDoubleOracle(game: Game): Promise<void> {
  const { stages, standing } = game;
  if (isGameOfMeans(stages)) return playMeans(game);
  const first = await game.begin();
  if (!first || standing.isClosed) return;
  const pools = new Pools(game);
  pools.addJudged(first);

  let [round, judgedRound] = [0, FIRST_JUDGED_ROUND];
  async function replies(last: Equilibrium): Promise<number> {
    let added = await pools.natureReply(last, false);
    if (!standing.meets(last.value)) {
      added += pools.addPlans(await game.plannerReply(last.atoms, standing.cutoffAt(last.value)));
    }
    if (standing.isClosed) return 0;
    if (added === 0) return pools.natureReply(last, true);
    if (++round === judgedRound) {
      judgedRound *= 2;
      const judged = await game.offer(last.lottery, pools.atoms, standing.best?.cost);
      if (judged) pools.addJudged(judged);
    }
    return added;
  }
  await pools.exhaust(replies);
}
