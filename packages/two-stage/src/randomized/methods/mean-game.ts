import { runCutLoop } from "@io/core-lp/kit";
import { type Lottery, meanPlan } from "../lottery";
import type { Game } from "./game";
import { MeanMaster, type Proposal } from "./mean-master";
import { Mixture } from "./mixture";
import { peel } from "./peel";

// One stage on a convex support (Delage and Saif, section 5.4). Nature's side needs no pool, since its means are a
// convex set, and the planner's reply (SP2′) is the nominal problem at the master's mean. The first plans are peeled
// from the relaxation's optimum. Where the relaxation is tight, those are all it takes.

/**
 * In a long game the master's means jump from corner to corner. So from this round on, the planner is first asked about
 * a mean that lies this share of the way toward the one with the best bound.
 */
const SMOOTHING = { firstRound: 30, share: 0.8 };
/** A lottery is judged once it closes this share of the gap. */
const WORTH_JUDGING = 0.2;

/** The same mean from at most n + 1 of the plans. The interior-point method spreads the odds over all that tie. */
async function onFewPlans(lottery: Lottery, game: Game): Promise<Lottery> {
  const mixture = await Mixture.open(meanPlan(lottery), game.run);
  mixture.add(lottery.map(({ plan }) => plan));
  return (await mixture.solve().finally(() => mixture.close()))?.lottery ?? lottery;
}

export async function playMeans(game: Game): Promise<void> {
  const { stages, standing, run } = game;
  const first = await game.begin();
  if (!first || standing.isClosed) return;
  const { means } = game;
  const master = await MeanMaster.open(game, means, first.cost, first.size);
  master.add([first.lottery[0].plan]);

  let anchor: Float64Array | undefined;
  async function ask(choice: Float64Array, cutoff: number, isQuick: boolean): Promise<Float64Array[]> {
    const before = standing.bound;
    const plans = await game.plannerReply(means.atomsAt(choice), cutoff, { isQuick });
    if (standing.bound > before) anchor = choice;
    return plans;
  }
  const relaxed = await game.relaxedMeans();
  if (relaxed) {
    master.add(await ask(relaxed.choice, Infinity, true));
    master.add(await peel(stages.first, relaxed.plan, game.plans));
  }

  async function offer({ value, lottery }: Proposal, isLast: boolean): Promise<void> {
    const cost = standing.best?.cost ?? Infinity;
    if (!isLast && !standing.meets(value) && value > cost - WORTH_JUDGING * (cost - standing.bound)) return;
    await game.offer(means.program.cones.length > 0 ? await onFewPlans(lottery, game) : lottery);
  }
  let round = 0;
  await runCutLoop<Proposal, Float64Array>(run, {
    async solveMaster() {
      const proposal = await master.solve();
      if (proposal) await offer(proposal, false);
      return proposal ? { status: "optimal", proposal, bound: -Infinity } : { status: "undecided" };
    },
    isClosedBy: () => standing.isClosed,
    async separate(proposal) {
      const { value, choice } = proposal;
      const cutoff = standing.cutoffAt(value);
      const from = ++round >= SMOOTHING.firstRound ? anchor : undefined;
      const between = from && choice.map((own, column) => own + SMOOTHING.share * (from[column] - own));
      for (const [asked, isQuick] of [
        [between, true],
        [choice, true],
        [choice, false],
      ] as const) {
        if (!asked || standing.meets(value)) continue;
        const cuts = (await ask(asked, cutoff, isQuick)).filter((plan) => master.costAt(plan, choice) < cutoff);
        if (master.add(cuts) > 0) return { cuts, complete: false };
      }
      await offer(proposal, true);
      return { cuts: [], complete: true };
    },
    addCuts: (plans) => plans.length,
  }).finally(() => master.close());
}
