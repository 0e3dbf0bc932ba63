import type { Norm, Run, Task } from "@io/core-lp/kit";
import { type Ball, type ConvexSupport, pointAt } from "@io/uncertainty";
import { isSamePlan, type Plan } from "../../sites/limits";
import { type OpenLanes, openLanes } from "../../supply/open-lanes";
import type { Supply } from "../../supply/problem";
import { walkBreakpoints } from "./breakpoints";
import { type Answer, Hunt, type Question, type Reply } from "./hunt";
import { moveConditions } from "./move-conditions";
import { extremesOf, type Moves, measurePolytope, movesFrom, openMoves, type Polytope } from "./moves";
import { priceRanges } from "./price-ranges";
import { searchRents } from "./rent-tree";
import { shippingConditions } from "./shipping-conditions";
import { stepProgram } from "./step-program";
import { ballSteps, momentSteps, type Steps, takeSteps } from "./steps";
import { maximizeSupermodular } from "./supermodular";

/** Up to this many moves, one MILP is quicker than a tree of LPs. */
const FEW_MOVES = 10;

/** On the gain, if a search has proven one. */
type Bound = number | undefined;

async function climbSteps(hunt: Hunt, steps: Steps): Promise<Reply> {
  const reply: Reply = (prices) => takeSteps(steps, prices);
  for (const start of [steps.base, steps.top, ...hunt.question.starts]) {
    if (hunt.run.mustStop()) break;
    await hunt.climb(start, reply);
    await hunt.run.pause();
  }
  return reply;
}

async function searchBox(hunt: Hunt, norm: Norm, sample: Float64Array, top: Float64Array): Promise<Bound> {
  const steps = ballSteps(sample, top, hunt.question.charges.radius);
  if (norm !== "l1") return walkBreakpoints(hunt, steps);
  const bound = await maximizeSupermodular(hunt, steps);
  if (hunt.isSettledBy(bound) || hunt.run.mustStop()) return bound;
  if (!hunt.question.exact) return undefined;
  return Math.min(bound, await hunt.solve(stepProgram(hunt, steps), (prices) => takeSteps(steps, prices)));
}

async function searchMoves(hunt: Hunt, norm: Norm, moves: Moves): Promise<Bound> {
  const { supply, lanes, question, run } = hunt;
  const [lowest, highest] = extremesOf(moves);
  const { reply, close } = await openMoves(moves, run);
  try {
    const farthest = await reply(priceRanges(hunt, lowest, highest).most.prices);
    for (const start of [moves.sample, farthest, ...question.starts]) await hunt.climb(start, reply);
    if (!question.exact) return undefined;
    if (supply.separation === "kkt") return await hunt.solve(moveConditions(hunt, moves), reply);
    if (hunt.visit(highest)) {
      // The box around the polytope is quick to search, and often its best demand is no better.
      const around = new Hunt(supply, lanes, question, run);
      const bound = (await searchBox(around, norm, moves.sample, highest)) ?? Infinity;
      for (const { prices } of around.answer().atoms) await hunt.climb(await reply(prices), reply);
      if (hunt.isSettledBy(bound)) return bound;
    }
    if (moves.moves.length <= FEW_MOVES) return await hunt.solve(moveConditions(hunt, moves), reply);
    return await searchRents(hunt, moves, reply);
  } finally {
    close();
  }
}

/** Chooses the search that suits a continuous support. */
class Searcher {
  #last: { readonly plan: Plan; readonly lanes: OpenLanes } | undefined;
  #polytope: Polytope | undefined;

  constructor(
    private readonly supply: Supply,
    private readonly support: ConvexSupport,
    private readonly run: Run,
  ) {}

  async answer(question: Question): Promise<Answer> {
    const { plan } = question;
    await this.run.pause();
    if (this.run.mustStop()) return { atoms: [] };
    if (!this.#last || !isSamePlan(this.#last.plan, plan))
      this.#last = { plan: plan.slice(), lanes: openLanes(this.supply.network, plan) };
    const hunt = new Hunt(this.supply, this.#last.lanes, question, this.run);
    return hunt.answer(await this.#search(hunt));
  }

  async #search(hunt: Hunt): Promise<Bound> {
    const { demand, separation } = this.supply;
    const { source, charges, exact } = hunt.question;
    const { region } = this.support;
    if (demand.moments) {
      const steps = momentSteps(region, demand.moments.mean, demand.set.regimes[0], charges);
      const reply = await climbSteps(hunt, steps);
      return exact
        ? hunt.solve((separation === "kkt" ? shippingConditions : stepProgram)(hunt, steps), reply)
        : undefined;
    }
    const { samples, norm } = demand.set.ball as Ball;
    const sample = pointAt(samples, source);
    if (region.rowLower.length === 0 && separation === "auto") return searchBox(hunt, norm, sample, region.upper);
    this.#polytope ??= await measurePolytope(region, this.run);
    if (!this.#polytope) return undefined;
    const moves = movesFrom(this.#polytope, sample, { norm, price: charges.radius, onlyUseful: separation === "auto" });
    return searchMoves(hunt, norm, moves);
  }
}

/** Searches a continuous support for one source. */
export const searchTask: Task<Supply, Question, Answer> = {
  name: "worst-demand",
  async open(supply, run) {
    const searcher = new Searcher(supply, supply.demand.set.support as ConvexSupport, run);
    return (question) => searcher.answer(question);
  },
};
