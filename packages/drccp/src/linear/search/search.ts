import { dot, findViolation, type Run, relativeGap, TOLERANCES, tidy, userValue } from "@io/core-lp/kit";
import { keepsRisks } from "../../evaluate/judge";
import type { LinearProblem } from "../problem";
import { type Shape, shapeOf } from "./shape";

/** What is known of a problem. Costs are the engine's: minimized, and without the constant. */
export interface Outcome {
  readonly proven?: "infeasible" | "unbounded";
  /** The cheapest plan that has been judged safe. */
  readonly plan: Float64Array | null;
  readonly cost: number;
  readonly bound: number;
  /** A limit or rounding errors ended the method. */
  readonly unfinished: boolean;
}

/** One method at work. It tells the search what it finds. */
export type Strategy = (search: Search) => Promise<void>;

/** The share of the allowed gap that pruning may use up. The rest is left for rounding. */
const PRUNED_SHARE = 0.9;

/** The best plan and bound of one solve, which every step of a method shares. */
export class Search {
  readonly problem: LinearProblem;
  readonly shape: Shape;
  readonly run: Run;
  readonly gap: number;
  plan: Float64Array | null = null;
  cost = Infinity;
  isUnbounded = false;
  /** False while the bound rests on the user's `bigM`. */
  isBoundTrue = true;
  /** Set by a method that has done all that it can without closing the gap. */
  isContent = false;
  /** How many rows of each tail the last program needed, by right-hand block and row. The next begins with as many. */
  readonly tailLengths: (readonly number[] | undefined)[] = [];
  readonly #onChange: (outcome: Outcome) => void;
  #bound = -Infinity;
  /** The least cost above which plans have been set aside. */
  #ceiling = Infinity;

  constructor(problem: LinearProblem, run: Run, gap: number, onChange: (outcome: Outcome) => void = () => {}) {
    this.problem = problem;
    this.shape = shapeOf(problem);
    this.run = run;
    this.gap = gap;
    this.#onChange = onChange;
  }

  /** The gap for the engine, which knows nothing of the objective's constant. */
  get engineGap(): number {
    return this.problem.model.constant === 0 ? PRUNED_SHARE * this.gap : 0;
  }

  /** Whether no plan matters that costs at least this. */
  isSettledBy(bound: number): boolean {
    if (bound >= this.cost) return true;
    const { model } = this.problem;
    return (
      this.plan !== null &&
      bound > -Infinity &&
      relativeGap(userValue(model, this.cost), userValue(model, bound)) <= this.gap
    );
  }

  get isClosed(): boolean {
    return this.isUnbounded || this.isSettledBy(this.#bound);
  }

  get isOver(): boolean {
    return this.isClosed || this.run.mustStop();
  }

  /** A cost above which the caller may set plans aside. No later bound passes it. */
  cutoff(): number {
    if (!this.plan) return Infinity;
    const spare = PRUNED_SHARE * Math.max(0, this.gap - TOLERANCES.gap);
    this.#ceiling = this.cost - spare * Math.abs(userValue(this.problem.model, this.cost));
    return this.#ceiling;
  }

  /** Takes a bound over the plans that have not been set aside. Infinity says that there are none. */
  raise(bound: number): void {
    const valid = Math.min(bound, this.#ceiling);
    if (!(valid > this.#bound)) return;
    this.#bound = valid;
    this.#onChange(this.outcome());
  }

  /** Takes the plan in a program's point if it is cheaper and safe. Returns false if it is cheaper, but not safe. */
  offer(point: Float64Array): boolean {
    const { model } = this.problem;
    const exact = model.lower.map((lower, column) => {
      const value = model.integer[column] ? Math.round(point[column]) : point[column];
      return Math.min(Math.max(value, lower), model.upper[column]) + 0;
    });
    if (dot(model.costs, exact) >= this.cost) return true;
    // Noise in place of 0 can turn a row that is certain into one that fails, so the plain plan is tried first.
    const plain = exact.map((value) => (Math.abs(value) < TOLERANCES.arithmetic ? 0 : tidy(value)));
    const plan = [plain, exact].find((candidate) => this.#isSafe(candidate));
    if (plan && dot(model.costs, plan) < this.cost) {
      [this.plan, this.cost] = [plan, dot(model.costs, plan)];
      this.#onChange(this.outcome());
    }
    return plan !== undefined;
  }

  #isSafe(plan: Float64Array): boolean {
    if (findViolation(this.shape.certain, plan)) return false;
    return keepsRisks(this.problem, plan);
  }

  outcome(): Outcome {
    const { plan, cost } = this;
    if (this.isUnbounded)
      return { proven: "unbounded", plan: null, cost: Infinity, bound: -Infinity, unfinished: false };
    const bound = this.isBoundTrue ? Math.min(this.#bound, cost) : -Infinity;
    return {
      proven: bound === Infinity ? "infeasible" : undefined,
      plan,
      cost,
      bound,
      unfinished: !this.isClosed && !this.isContent,
    };
  }
}
