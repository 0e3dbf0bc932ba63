import { type Context, type Findings, type Method, TOLERANCES } from "@io/core-lp/kit";
import { CUT_SHORT, unlessCutShort } from "../../polyhedra/cut-short";
import { candidateScores } from "../estimate/candidates";
import { type Estimate, type Estimator, estimateOf, nearestEstimates } from "../estimate/nearest";
import { rangesOf } from "../estimate/ranges";
import { findFirstCosts } from "../fits/first-costs";
import { costsToward } from "../fits/forward";
import { Judge } from "../fits/judge";
import { mediansOf } from "../fits/loss";
import { type Fit, lossOf, type Scene } from "../fits/scene";
import { spanningOf } from "../fits/spans";
import type { NoisyProblem } from "../problem";
import { type Knowledge, type NoisyDetails, toFindings } from "../result";
import { MOST_TIES, type Part, withGrace } from "./parts";
import { boundOf, type Fitter, joinedFit, type Listener, Standing, type Workshop } from "./standing";
import { forwardProblems, type PartTask } from "./tasks";

// What all methods do around phase 1: a first valid fit, the ties, phase 2, and then whatever else the user has asked for.

export interface Recipe {
  readonly summary: string;
  /** What fits a part. */
  readonly task: PartTask;
  refuses(problem: NoisyProblem): string | undefined;
  fitter(shop: Workshop): Fitter;
}

/** One solve. Its private methods throw `CUT_SHORT`. */
class Inquiry {
  readonly #known: Knowledge = { bound: 0, estimates: [] };
  /** By part, its tied fits. */
  readonly #ties = new WeakMap<Part, readonly Fit[]>();

  constructor(
    readonly problem: NoisyProblem,
    readonly scene: Scene,
    readonly recipe: Recipe,
    readonly context: Context<NoisyDetails>,
    readonly shop: Workshop,
  ) {}

  async solve(): Promise<Findings<NoisyDetails>> {
    const isFinished = await unlessCutShort(async () => {
      const standing = await this.#standingFor(this.scene.experiments.length, (rank) => ({
        accepts: (fit) => this.#accepts(fit, rank),
        onBound: (bound) => this.#learn({ bound }),
      }));
      if (!standing) this.#learn({ bound: Infinity });
      else await this.#answer(standing);
      return true;
    });
    return toFindings(this.problem, this.#known, !isFinished);
  }

  #learn(news: Partial<Knowledge>): void {
    Object.assign(this.#known, news);
    this.context.report(toFindings(this.problem, { ...this.#known }));
  }

  #estimator(rank: number): Estimator {
    const { judge, run } = this.shop;
    return { scene: this.scene, reference: this.problem.model.costs, rank, judge, run };
  }

  async #accepts(fit: Fit, rank: number): Promise<boolean> {
    const estimate = await withGrace(this.shop.run, (run) => {
      const judge = run === this.shop.run ? this.shop.judge : new Judge(this.scene, run);
      return estimateOf(fit, { ...this.#estimator(rank), judge, run });
    });
    if (estimate) this.#learn({ estimates: [estimate] });
    return estimate !== undefined;
  }

  /** The first experiments with a valid fit, if they have one. The best fit of all experiments often is one. */
  async #standingFor(length: number, listenerFor: (rank: number) => Listener): Promise<Standing | undefined> {
    const members = Array.from({ length }, (_, member) => member);
    const { rank } = spanningOf(this.scene, members);
    if (rank === 0) return undefined;
    const standing = new Standing(members, rank, this.shop, listenerFor(rank));
    const [whole] = this.#known.estimates;
    if (whole) await standing.offer(whole.fit.slice(0, length));
    if (standing.best.length > 0) return standing;
    const costs = await findFirstCosts(this.scene, members, this.shop.run);
    if (!costs) return undefined;
    await standing.tryCosts(costs);
    if (standing.best.length === 0) throw CUT_SHORT;
    return standing;
  }

  /** Phase 2. Under a wider gap the fit is not known to be best, and has no ties to speak of. */
  async #estimatesOf(parts: readonly Part[], standing: Standing): Promise<Estimate[]> {
    const fresh = this.shop.gap > 0 ? [] : parts.filter((part) => !this.#ties.has(part));
    const requests = fresh.map(({ fits: [start], bound, conflicts }) => ({
      ...standing.requestFor([], bound),
      start,
      conflicts,
      wantsTies: true,
    }));
    for (const [index, { fits, isFinished }] of (await this.shop.parts.map(requests)).entries()) {
      if (!isFinished) throw CUT_SHORT;
      if (fits.length > MOST_TIES) this.#known.hasMoreTies = true;
      this.#ties.set(fresh[index], fits);
    }
    const ties = parts.map((part) => this.#ties.get(part) ?? part.fits);
    return nearestEstimates(ties, this.#estimator(standing.rank));
  }

  /** A good fit to start from, in case a limit comes: a vertex near the medians of each experiment, made valid. */
  async #guess(standing: Standing): Promise<void> {
    const trials = this.scene.experiments.map(({ polyhedron, readings }, experiment) => ({
      experiment,
      costs: costsToward(polyhedron, mediansOf(readings)),
    }));
    await standing.repair((await this.shop.forward.map(trials)).filter((placement) => placement !== undefined));
  }

  async #answer(standing: Standing): Promise<void> {
    const { scene, problem, shop } = this;
    await this.#guess(standing);
    const parts = await this.recipe.fitter(shop)(standing);
    await standing.offer(joinedFit(parts));
    standing.raise(boundOf(parts));
    const estimates = await this.#estimatesOf(parts, standing);
    this.#learn({ estimates, isCompared: true });
    const [{ fit, costs }] = estimates;
    const cones = fit.map((placement) => shop.judge.coneOf(placement));
    this.#learn({ ranges: await rangesOf(cones, scene.allowed, costs, shop.run) });
    if (problem.candidates) {
      const faces = fit.map(({ experiment, tight }) => ({
        polyhedron: scene.experiments[experiment].polyhedron,
        tight,
      }));
      const task = await this.context.openTask(candidateScores, { faces, costs }, problem.candidates.length);
      const predictions = await task.map(problem.candidates.map(({ polyhedron }) => polyhedron));
      if (predictions.includes(undefined)) throw CUT_SHORT;
      this.#learn({ predictions: predictions.filter((prediction) => prediction !== undefined) });
    }
    if (problem.wantsHistory) await this.#recall(estimates[0]);
  }

  /** The answer after each experiment. What is trivial changes with the rank, and the work so far is then void. */
  async #recall(last: Estimate): Promise<void> {
    const { judge } = this.shop;
    const history: NonNullable<Knowledge["history"]>[number][] = [];
    let current: { readonly rank: number; readonly fitter: Fitter } | undefined;
    for (let length = 1; length < this.scene.experiments.length; length++) {
      const standing = await this.#standingFor(length, (rank) => ({
        accepts: async (fit) => (await judge.witnessOf(fit, rank)) !== undefined,
      }));
      if (standing && current?.rank !== standing.rank)
        current = { rank: standing.rank, fitter: this.recipe.fitter(this.shop) };
      const [estimate] = standing && current ? await this.#estimatesOf(await current.fitter(standing), standing) : [];
      history.push(estimate && { loss: lossOf(estimate.fit), costs: estimate.costs });
      this.#learn({ history: [...history] });
    }
    this.#learn({ history: [...history, { loss: lossOf(last.fit), costs: last.costs }] });
  }
}

export function methodOf(recipe: Recipe): Method<NoisyProblem, NoisyDetails> {
  return {
    summary: recipe.summary,
    refuses: recipe.refuses,
    async solve(problem, context) {
      const { scene } = problem;
      if (!scene) return toFindings(problem, { bound: 0, estimates: [] }, true);
      const { run, openTask } = context;
      const shop: Workshop = {
        run,
        judge: new Judge(scene, run),
        parts: await openTask(recipe.task, scene, scene.experiments.length),
        forward: await openTask(forwardProblems, scene, scene.experiments.length),
        gap: context.gap > TOLERANCES.gap ? context.gap : 0,
      };
      return new Inquiry(problem, scene, recipe, context, shop).solve();
    },
  };
}
