import type { Run, Task } from "@io/core-lp/kit";
import { type Ball, type ConvexSupport, pointAt } from "@io/uncertainty";
import type { Plan } from "../../sites/limits";
import { Flow } from "../../supply/flow";
import { type OpenLanes, openLanes } from "../../supply/open-lanes";
import type { Supply } from "../../supply/problem";
import { walkBreakpoints } from "./breakpoints";
import { type Answer, Hunt, type Question, type Reply } from "./hunt";
import { moveConditions } from "./move-conditions";
import { measurePolytope, movesFrom, openMoves, type Polytope } from "./moves";
import { type PriceRanges, priceRanges } from "./price-ranges";
import { shippingConditions } from "./shipping-conditions";
import { stepProgram } from "./step-program";
import { ballSteps, momentSteps, type Steps, takeSteps } from "./steps";
import { maximizeSupermodular } from "./supermodular";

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
    const { network, demand, separation } = this.supply;
    const { set, moments } = demand;
    const { plan, source, charges, exact } = question;
    await this.run.pause();
    if (this.run.mustStop()) return { atoms: [] };
    if (!this.#last?.plan.every((isOpen, site) => isOpen === plan[site]))
      this.#last = { plan: plan.slice(), lanes: openLanes(network, plan) };
    const hunt = new Hunt(set, this.#last.lanes, question, this.run);
    const { region } = this.support;
    if (moments) {
      const steps = momentSteps(region, moments.mean, set.regimes[0], charges);
      const reply = await this.#climbSteps(hunt, steps);
      if (!exact) return hunt.answer();
      const write = separation === "kkt" ? shippingConditions : stepProgram;
      return hunt.answer(await hunt.solve(write(hunt, steps, this.#ranges(hunt, steps.base, steps.top)), reply));
    }
    const ball = set.ball as Ball;
    const steps = ballSteps(pointAt(ball.samples, source), region.upper, charges.radius);
    const isBox = region.rowLower.length === 0;
    if (isBox && separation === "auto") return hunt.answer(await this.#searchBox(hunt, ball, steps));
    if (isBox && !exact && ball.norm === "l1") return this.#climbSteps(hunt, steps).then(() => hunt.answer());
    return hunt.answer(await this.#searchPolytope(hunt, ball, steps.base));
  }

  #ranges({ question, lanes }: Hunt, lowest: Float64Array, highest: Float64Array): PriceRanges {
    return priceRanges(this.supply.network, question.plan, lanes, [lowest, highest]);
  }

  async #climbSteps(hunt: Hunt, steps: Steps): Promise<Reply> {
    const reply: Reply = (prices) => takeSteps(steps, prices);
    for (const start of [steps.base, steps.top, ...hunt.question.starts]) await hunt.climb(start, reply);
    return reply;
  }

  /** Like the next, returns a bound on the gain if it has proven one. */
  async #searchBox(hunt: Hunt, { norm }: Ball, steps: Steps): Promise<number | undefined> {
    const { exact, tolerance } = hunt.question;
    if (norm !== "l1") return walkBreakpoints(hunt, steps);
    if (!exact) return this.#climbSteps(hunt, steps).then(() => undefined);
    const bound = await maximizeSupermodular(hunt, steps);
    if (bound <= hunt.gain + Math.max(tolerance, hunt.noise) || this.run.mustStop()) return bound;
    const program = stepProgram(hunt, steps, this.#ranges(hunt, steps.base, steps.top));
    return Math.min(bound, await hunt.solve(program, (prices) => takeSteps(steps, prices)));
  }

  async #searchPolytope(hunt: Hunt, ball: Ball, sample: Float64Array): Promise<number | undefined> {
    const { question, lanes } = hunt;
    const isAuto = this.supply.separation === "auto";
    this.#polytope ??= await measurePolytope(this.support.region, this.run);
    if (!this.#polytope) return undefined;
    const moves = movesFrom(this.#polytope, sample, {
      norm: ball.norm,
      price: question.charges.radius,
      onlyUseful: isAuto,
    });
    const [lowest, highest] = [sample.slice(), sample.slice()];
    for (const { customer, size } of moves.moves)
      if (size !== 0) (size < 0 ? lowest : highest)[customer] = Math.max(0, sample[customer] + size);
    const ranges = this.#ranges(hunt, lowest, highest);
    const { reply, close } = await openMoves(moves, this.run);
    try {
      for (const start of [sample, await reply(ranges.most.prices), ...question.starts]) await hunt.climb(start, reply);
      if (!question.exact) return undefined;
      if (isAuto && new Flow(lanes).serve(highest)) {
        // The box around the polytope is quick to search, and often its best demand is no better.
        const around = new Hunt(hunt.set, lanes, question, this.run);
        const bound = await this.#searchBox(around, ball, ballSteps(sample, highest, question.charges.radius));
        for (const { prices } of around.answer().atoms) await hunt.climb(await reply(prices), reply);
        if (bound !== undefined && bound <= Math.max(hunt.gain, question.level) + question.tolerance) return bound;
      }
      return await hunt.solve(moveConditions(hunt, moves, ranges, isAuto), reply);
    } finally {
      close();
    }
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
