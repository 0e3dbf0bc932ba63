import { isGameOfMeans } from "../problem";
import type { Game } from "./game";
import { playMeans } from "./mean-game";
import { type Equilibrium, Pools } from "./pools";

// Each round solves the pooled game, and takes one reply from each side. Early games are not worth solving exactly, so
// both sides only take a quick look, until neither finds anything. Then the planner's MILP proves the bound, and after
// it nature's search proves the lottery. Every plan that a search passes is a column, with its continuous part as it
// stands.

/** A lottery is also judged in this round and whenever the rounds have doubled, so that a limit finds a good answer. */
const FIRST_JUDGED_ROUND = 12;
/** Each new plan is solved at every pooled atom, so a reply adds only its best few. */
const MOST_PLANS = 4;

export async function playDoubleOracle(game: Game): Promise<void> {
  const { stages, standing } = game;
  if (isGameOfMeans(stages)) return playMeans(game);
  const first = await game.begin();
  if (!first || standing.isClosed) return;
  const pools = new Pools(game);
  pools.addJudged(first);

  let [round, judgedRound] = [0, FIRST_JUDGED_ROUND];
  async function plannerReply({ atoms, value }: Equilibrium, isQuick: boolean): Promise<number> {
    if (standing.meets(value)) return 0;
    return pools.addPlans(await game.plannerReply(atoms, standing.cutoffAt(value), { most: MOST_PLANS, isQuick }));
  }
  async function replies(last: Equilibrium): Promise<number> {
    const quickly = (await pools.natureReply(last, false)) + (await plannerReply(last, true));
    const added = quickly || (await plannerReply(last, false));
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
