import {
  type Context,
  type Findings,
  type Method,
  type Run,
  relativeGap,
  type Solution,
  TOLERANCES,
} from "@io/core-lp/kit";
import {
  changedProgram,
  HALF,
  isDecided,
  type Optimizer,
  type Rivals,
  restricted,
  rivalsIn,
  solveOnce,
} from "../changed";
import { allHold, formAt } from "../forms";
import { cutoffBelow, distanceAt, effortOf, meetsRestrictions } from "../grid";
import type { Proposal } from "../master";
import { type CounterfactualProblem, marginOver, movesOneInequality } from "../problem";
import { type CounterfactualDetails, detailsOf } from "../result";

/** What every method keeps: the best explanation, the bound on the effort, and the rivals that prove it. */
export class Inquiry {
  readonly problem: CounterfactualProblem;
  readonly run: Run;
  readonly solve: Optimizer;
  readonly rivals: Float64Array[] = [];
  readonly #context: Context<CounterfactualDetails>;
  readonly #known = new Set<string>();
  #today: Proposal | undefined;
  #best: Proposal | undefined;
  #effort = Infinity;
  #bound = 0;

  constructor(problem: CounterfactualProblem, context: Context<CounterfactualDetails>, solve: Optimizer) {
    this.solve = solve;
    this.problem = problem;
    this.run = context.run;
    this.#context = context;
  }

  /** Only efforts below this are still wanted. */
  get cutoff(): number {
    return cutoffBelow(this.problem.grid, this.#effort);
  }

  get isClosed(): boolean {
    const [distance, bound] = [this.#effort, this.#bound].map((effort) => distanceAt(this.problem.grid, effort));
    return bound >= distance || relativeGap(distance, bound) <= this.#context.gap;
  }

  /** Returns how many of them are new. */
  addRivals(rivals: readonly Float64Array[]): number {
    const before = this.rivals.length;
    for (const rival of rivals) {
      const key = rival.join();
      if (!this.#known.has(key)) this.rivals.push(rival);
      this.#known.add(key);
    }
    return this.rivals.length - before;
  }

  /** Takes steps under which no rival beats the solution. The engine's word for the rest is checked in whole numbers. */
  offer(answer: Proposal): boolean {
    const { grid, sides, favored } = this.problem;
    const { steps, solution } = answer;
    const isFeasible = sides.every((side) => formAt(side, solution, steps) >= 0);
    if (!isFeasible || !allHold(favored, solution) || !meetsRestrictions(grid, steps)) return false;
    if (effortOf(grid, steps) < this.#effort) {
      [this.#best, this.#effort] = [answer, effortOf(grid, steps)];
      this.#context.report(this.findings());
    }
    return true;
  }

  /** Hears that no explanation below the cutoff takes less effort than this. */
  prove(bound: number): void {
    const whole = Math.ceil(bound * (1 - TOLERANCES.noise) - TOLERANCES.feasibility);
    const proven = bound >= this.cutoff ? this.#effort : this.problem.grid.hasWholeEfforts ? whole : bound;
    if (proven <= this.#bound) return;
    this.#bound = proven;
    this.#context.report(this.findings());
  }

  /** The greatest value with which a favored solution can stand against these rivals under some steps. */
  #ceiling(steps: Float64Array): number {
    const { objective, sides } = this.problem;
    return this.rivals
      .filter((rival) => sides.every((side) => formAt(side, rival, steps) >= 0))
      .reduce(
        (least, rival) => Math.min(least, formAt(objective, rival, steps) - marginOver(this.problem, rival)),
        Infinity,
      );
  }

  /**
   * Proposition 1: finds the best favored solution under the steps, and then its rivals. Without any, the steps are an
   * explanation, and are kept.
   */
  async test(steps: Float64Array): Promise<Rivals & { readonly explains: boolean }> {
    const { problem, solve } = this;
    const program = changedProgram(problem, steps);
    const best = await solve(restricted(program, problem.favored), { cutoff: this.#ceiling(steps) + HALF });
    if (!best.point || !isDecided(best)) return { cuts: [], complete: isDecided(best), explains: false };
    const { cuts, complete } = await rivalsIn(problem, program, best.objective, solve);
    if (cuts.length > 0 || !complete) return { cuts, complete, explains: false };
    const explains = this.offer({ steps, solution: best.point });
    return { cuts, complete: explains, explains };
  }

  /** Today's best favored solution, which is feasible as it is, and so often has an explanation. */
  nearest(): Promise<Solution> {
    const today = changedProgram(this.problem, new Float64Array(this.problem.grid.prices.length));
    return this.solve(restricted(today, this.problem.favored));
  }

  /** Solves today's model, which may need no change at all (Remark 2). */
  async begin(): Promise<void> {
    const { problem, run } = this;
    const steps = new Float64Array(problem.grid.prices.length);
    const { status, point } = await this.solve(changedProgram(problem, steps));
    if (status === "infeasible") run.warn("The model is infeasible as it stands.");
    if (status !== "optimal" || !point) return;
    this.#today = { steps, solution: point };
    if (!allHold(problem.favored, point)) this.addRivals([point]);
    if (!meetsRestrictions(problem.grid, steps)) run.warn("The present values break `parameterConstraints`.");
    else if (this.rivals.length === 0 && !problem.isStrong) this.offer(this.#today);
    else if (this.rivals.length === 0 || !problem.isStrong) this.addRivals((await this.test(steps)).cuts);
  }

  findings(): Findings<CounterfactualDetails> {
    const { grid } = this.problem;
    const [best, today, count] = [this.#best, this.#today, this.rivals.length];
    const details = (): CounterfactualDetails => detailsOf(this.problem, best, today, this.rivals.slice(0, count));
    if (this.#bound === Infinity) return { proven: "infeasible", objective: null, bound: null, details };
    return {
      objective: best ? distanceAt(grid, this.#effort) : null,
      bound: distanceAt(grid, Math.min(this.#bound, this.#effort)),
      unfinished: !this.isClosed,
      details,
    };
  }
}

export type CounterfactualMethod = Method<CounterfactualProblem, CounterfactualDetails>;

/** A method's `solve`, from its search, which runs only if today's model does not qualify. */
export const solveBy =
  (search: (inquiry: Inquiry) => Promise<void>, optimize = solveOnce): CounterfactualMethod["solve"] =>
  async (problem, context) => {
    const inquiry = new Inquiry(problem, context, (program, request) => optimize(context.run, program, request));
    await inquiry.begin();
    if (!inquiry.isClosed && !context.run.mustStop()) await search(inquiry);
    return inquiry.findings();
  };

export const needsOneInequality = (problem: CounterfactualProblem): string | undefined =>
  movesOneInequality(problem) ? undefined : "needs all of `mutable` to lie in one inequality; use cutting-plane";
