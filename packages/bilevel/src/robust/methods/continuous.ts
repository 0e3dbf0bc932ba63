import type { Context, Findings, OpenTask } from "@io/core-lp/kit";
import type { Valuation } from "../game";
import type { RobustProblem } from "../problem";
import { findingsOf, type Outcome, type RobustDetails, reporter } from "../result";
import type { Approximation } from "../rules/cover";
import type { RuleAnswer } from "../rules/rule";
import { drawSubset, onSubset } from "../rules/subset";
import type { PolytopeGame } from "../rules/system";
import { scenariosOf } from "../scenarios/nature";
import { ruleTask } from "./rule-task";
import type { Candidate } from "./search/master";
import { cutoffOf, Sweep } from "./search/sweep";

// Algorithm 1 of Goyal, Zhang and He on a continuous support. Each plan is first valued exactly on a finite subset. The
// least of those values is the result's bound. Each is also a floor under its plan's guarantee, so only the plans whose
// floor beats the best guarantee need an SDP, lowest floor first.

/** After so many plans, and each time their number doubles, the best one gets its SDP, so that a limit finds an answer. */
const PATIENCE = 32;

const NO_RULE =
  "No affine decision rule gives any plan a guarantee. Bound the follower's variables, or list `scenarios` in place of the support's bounds.";

export class RuleSearch {
  best: RuleAnswer | undefined;
  /** The plans that were valued on the subset and could beat the best guarantee, lowest floor first. */
  #swept: Candidate[] = [];
  /** The lowest floor of those that could not beat the best guarantee. */
  #ruledOut = Infinity;
  /** By plan, its guarantee's valuation. */
  readonly #valuations = new Map<string, Valuation<RuleAnswer>>();
  readonly #report: (outcome: Outcome) => void;

  private constructor(
    private readonly problem: RobustProblem,
    readonly game: PolytopeGame,
    private readonly points: Float64Array[],
    private readonly sweep: Sweep,
    private readonly task: OpenTask<Float64Array, Valuation<RuleAnswer>>,
    readonly context: Context<RobustDetails>,
  ) {
    this.#report = reporter(problem, context);
  }

  static async open(
    problem: RobustProblem,
    game: PolytopeGame,
    approximation: Approximation,
    context: Context<RobustDetails>,
  ): Promise<RuleSearch> {
    const subset = onSubset(game, await drawSubset(game, problem.samples, context.run));
    const sweep = await Sweep.open({ game: subset, isBySdp: false }, context);
    const points = scenariosOf(subset.set);
    const task = await context.openTask(ruleTask, { game, approximation, points: [...points] }, sweep.master.width);
    return new RuleSearch(problem, game, points, sweep, task, context);
  }

  get cutoff(): number {
    return cutoffOf(this.best, this.context.gap);
  }

  #standing(isDone: boolean): Outcome {
    const { best, points, sweep } = this;
    const lowest = this.#swept.find(({ plan }) => !this.#valuations.get(plan.join())?.failure);
    const bound = sweep.fatal ? Infinity : Math.min(lowest?.floor ?? Infinity, this.#ruledOut, sweep.floor);
    return { best, bound, size: best?.size ?? 0, points: [...points], fatal: sweep.fatal, isDone };
  }

  /** Finds these plans' guarantees, unless they are known. */
  async value(plans: readonly Float64Array[]): Promise<Valuation<RuleAnswer>[]> {
    const fresh = plans.filter((plan) => !this.#valuations.has(plan.join()));
    for (const [at, valuation] of (await this.task.map(fresh)).entries()) {
      const { answer, failure } = valuation;
      this.#valuations.set(fresh[at].join(), valuation);
      if (answer && answer.cost < (this.best?.cost ?? Infinity)) this.best = answer;
      if (!failure) continue;
      this.sweep.hear(failure);
      this.points.push(failure.point);
    }
    this.#report(this.#standing(false));
    return plans.map((plan) => this.#valuations.get(plan.join()) as Valuation<RuleAnswer>);
  }

  /** Makes a plan that has a guarantee the answer, even if another has a better one. */
  keep(plan: Float64Array): void {
    this.best = this.#valuations.get(plan.join())?.answer;
  }

  /** Values more plans on the subset, and says whether there were any. */
  async #sweepOn(cutoff: number): Promise<boolean> {
    const batch = await this.sweep.step(cutoff);
    for (const { plan, floor } of batch) {
      // Such a plan's floor counts toward the bound, and nothing else about it matters.
      if (floor >= this.cutoff) this.#ruledOut = Math.min(this.#ruledOut, floor);
      else this.#swept.splice(this.#swept.findLastIndex((other) => other.floor <= floor) + 1, 0, { plan, floor });
    }
    this.#report(this.#standing(false));
    return batch.length > 0;
  }

  /** The first plans that could beat the best guarantee, and whose own is not known. */
  #waiting(count: number): Candidate[] {
    const waiting: Candidate[] = [];
    for (const candidate of this.#swept) {
      if (waiting.length === count || candidate.floor >= this.cutoff) break;
      if (!this.#valuations.has(candidate.plan.join())) waiting.push(candidate);
    }
    return waiting;
  }

  /** Finds the best guarantee of all plans, and the bound. */
  async finish(): Promise<Findings<RobustDetails>> {
    const [{ sweep }, { run }] = [this, this.context];
    const valueNext = (count: number): Promise<unknown> => this.value(this.#waiting(count).map(({ plan }) => plan));
    let [hasMore, patience] = [true, PATIENCE];
    while (!run.mustStop() && !sweep.fatal) {
      const [next] = this.#waiting(1);
      const isLate = !this.best && run.seconds() > run.secondsLeft() / 4;
      if (next && (!hasMore || next.floor <= sweep.floor || isLate)) await valueNext(this.task.workers);
      else if (next && run.iterations >= patience) {
        patience = 2 * run.iterations;
        await valueNext(1);
      } else if (hasMore) hasMore = await this.#sweepOn(this.cutoff);
      else break;
    }
    const isValued = ({ plan }: Candidate): boolean =>
      (this.#valuations.get(plan.join())?.floor ?? -Infinity) >= this.cutoff;
    const open = this.#swept.filter(({ floor }) => floor < this.cutoff);
    const outcome = this.#standing(sweep.floor >= this.cutoff && open.every(isValued));
    const hasNoRule = outcome.isDone && !this.best && outcome.bound < Infinity;
    return findingsOf(this.problem, { ...outcome, warnings: hasNoRule ? [NO_RULE] : [] });
  }

  /** Finds the bound alone, and keeps the best guarantee so far. */
  async finishBound(): Promise<Findings<RobustDetails>> {
    const cutoff = (): number => Math.min(this.cutoff, this.#swept[0]?.floor ?? Infinity);
    while (await this.#sweepOn(cutoff()));
    return findingsOf(this.problem, this.#standing(this.sweep.floor >= cutoff() && !this.context.run.mustStop()));
  }
}
