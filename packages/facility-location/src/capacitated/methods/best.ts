import { type GenerationEnd, relativeGap, type Standing, TOLERANCES } from "@io/core-lp/kit";
import type { Answer } from "../result";

/** The best answer and the best bound of a search, which tells of each gain. */
export class Best implements Standing<Answer> {
  best: Answer | undefined;
  /** No cost is negative. */
  bound = 0;

  constructor(
    readonly gap: number,
    private readonly report: (standing: Standing<Answer>) => void,
  ) {}

  get cost(): number {
    return this.best?.cost ?? Infinity;
  }

  offer(answer: Answer): void {
    if (answer.cost >= this.cost) return;
    this.best = answer;
    this.report({ best: answer, bound: this.bound });
  }

  /** A bound that an answer refutes comes of rounding errors in the engine, and proves nothing. */
  raise(bound: number): void {
    if (!(bound > this.bound) || bound > this.cost * (1 + TOLERANCES.agreement) + TOLERANCES.noise) return;
    this.bound = bound;
    if (bound < Infinity) this.report({ best: this.best, bound });
  }

  /** As a solve's `shouldStop`, it takes each bound and never stops. */
  readonly hear = (bound: number): boolean => {
    this.raise(bound);
    return false;
  };

  end(): GenerationEnd<Answer> {
    const { best, bound } = this;
    if (!best) return { best, bound, status: bound === Infinity ? "infeasible" : "undecided" };
    return {
      best,
      bound,
      status: bound >= best.cost || relativeGap(best.cost, bound) <= this.gap ? "closed" : "undecided",
    };
  }
}
