import { type Context, type Findings, relativeGap, TOLERANCES } from "@io/core-lp/kit";
import type { CoveringProblem } from "../problem";
import { type CoveringDetails, planFindings, type Valued } from "../result";
import { type Coverage, ceilingOf } from "./coverage";
import { type Frame, frameOf } from "./frame";

/** The best plan so far, and a bound that no plan beats. */
export class Standing {
  bound: number;
  frame!: Frame;
  /** A bound on the plans that `coverage` no longer allows. */
  #elsewhere = -Infinity;
  /** A bound up to this one passes the best plan by no more than the search could resolve. */
  #unresolved = -Infinity;

  constructor(
    private readonly problem: CoveringProblem,
    public coverage: Coverage,
    readonly context: Context<CoveringDetails>,
    public best: Valued,
  ) {
    this.bound = ceilingOf(coverage);
    this.#reframe();
  }

  #reframe(): void {
    this.frame = frameOf(this.coverage, this.best.value);
    this.#unresolved = Math.max(this.#unresolved, this.best.value + 2 * this.frame.resolution);
  }

  offer(answer: Valued): void {
    if (answer.value <= this.best.value) return;
    this.best = answer;
    this.#reframe();
    this.context.report(this.findings());
  }

  /** Goes on with fewer plans, the best one among them. None of the others is worth more than `elsewhere`. */
  narrowTo(coverage: Coverage, elsewhere: number): void {
    this.coverage = coverage;
    this.#reframe();
    this.#elsewhere = Math.max(this.#elsewhere, elsewhere);
    this.tighten(ceilingOf(coverage));
  }

  /** Hears a bound on the plans that `coverage` allows. */
  tighten(within: number): void {
    const bound = Math.max(within, this.#elsewhere);
    if (!(bound < this.bound)) return;
    this.bound = bound;
    this.context.report(this.findings());
  }

  /** What a plan must beat to be of interest. Only a gap wider than usual is spent on this. */
  target(): number {
    const { value } = this.best;
    const spare = Math.max(0, this.context.gap - TOLERANCES.gap) * Math.abs(value);
    return value + Math.max(this.frame.resolution, spare);
  }

  #isExact(): boolean {
    return this.bound <= this.#unresolved;
  }

  isClosed(): boolean {
    return this.#isExact() || relativeGap(this.best.value, this.bound) <= this.context.gap - TOLERANCES.noise;
  }

  isOver(): boolean {
    return this.isClosed() || this.context.run.mustStop();
  }

  findings(best = this.best): Findings<CoveringDetails> {
    return planFindings(this.problem, best, this.#isExact() ? best.value : this.bound);
  }
}
