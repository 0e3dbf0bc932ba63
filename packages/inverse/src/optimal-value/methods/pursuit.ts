import { type Context, dot, type Findings, type Run, relativeGap, TOLERANCES } from "@io/core-lp/kit";
import { cleanCosts } from "../cost-set";
import { distanceOf, sizeOfValue, type ValueProblem } from "../problem";
import { OBSTACLES, Programs, type Valued } from "../programs";
import { type Bound, NO_ANSWER, type Standing, toFindings, type ValueDetails } from "../result";

/** A bound meets an answer within this share of the value's size, which is as exact as each sort of solver is,
 * and within the rounding of the distance. */
const RESOLUTION = { linear: 1e-8, conic: 2e-7, distance: 1e-14 };

const NO_BOUND: Bound = { distance: 0, proof: "hit" };

/** What a method knows: its best answer and bound, and costs on each side of the target. */
export class Pursuit {
  readonly programs: Programs;
  readonly run: Run;
  /** The first costs seen whose value is above the target. Only then does a bound from that side hold. */
  above: Valued | undefined;
  #below: Valued | undefined;
  #best: { readonly valued: Valued; readonly distance: number; readonly size: number } | undefined;
  #bound = NO_BOUND;

  constructor(
    readonly problem: ValueProblem,
    readonly context: Context<ValueDetails>,
  ) {
    this.run = context.run;
    this.programs = new Programs(problem, context.run);
  }

  get standing(): Standing | undefined {
    if (!this.#best) return undefined;
    const { valued: best, distance, size } = this.#best;
    const { ball, typical, unit } = this.problem.allowed;
    const ofSolver = ball?.norm === "l2" ? RESOLUTION.conic * (size + typical) : RESOLUTION.linear * size;
    const resolution = ofSolver + RESOLUTION.distance * distance;
    let bound = this.#bound;
    // A bound that an answer refutes comes from rounding errors, and proves nothing.
    if (distance === 0 || bound.distance > distance + TOLERANCES.agreement * size + resolution) bound = NO_BOUND;
    else if (bound !== NO_BOUND && bound.distance >= distance - resolution) bound = { ...bound, distance };
    return { best, distance, bound, isProven: relativeGap(distance * unit, bound.distance * unit) <= this.context.gap };
  }

  /** How far the bound may stay below the distance. A remote target is no excuse for a poor value. */
  get #leeway(): number {
    const { distance = 0, size = 0 } = this.#best ?? {};
    return this.context.gap * Math.min(distance, size);
  }

  get isDone(): boolean {
    const { standing } = this;
    return (
      this.run.mustStop() || (standing !== undefined && standing.distance - standing.bound.distance <= this.#leeway)
    );
  }

  /** The value above the target that a search has to beat for the gap to stay open. */
  get cutoff(): number {
    const { distance = Infinity, size = 0 } = this.#best ?? {};
    return this.isDone
      ? -Infinity
      : this.problem.target + distance - Math.max(this.#leeway / 2, TOLERANCES.noise * size);
  }

  sizeOf({ costs, plan }: Valued): number {
    return sizeOfValue(this.problem, costs, plan);
  }

  /** Keeps allowed costs if they are the best so far. */
  keep(valued: Valued, { winsTies = false } = {}): void {
    const size = this.sizeOf(valued);
    const distance = distanceOf(this.problem, valued.costs, valued.plan);
    if (valued.value > this.problem.target) this.above ??= valued;
    else this.#below ??= valued;
    const margin = (winsTies ? 1 : -1) * TOLERANCES.arithmetic * size;
    if (this.#best && distance > this.#best.distance + margin) return;
    this.#best = { valued, distance, size };
    this.#report();
  }

  /** Values allowed costs and keeps them. Once the target has been passed, it goes on to meet it. */
  async offer(costs: Float64Array | undefined): Promise<Valued | undefined> {
    const valued = costs && (await this.programs.value(costs));
    if (!valued) return undefined;
    this.keep(valued);
    if (this.above && this.#below) await this.#meetTarget(this.#below, this.above);
    return valued;
  }

  /**
   * Searches the segment (16) by Newton steps. The lower end's plan has the target as its cost somewhere on the way up.
   * The value there is at most the target, and is either the target or has another plan, of which there are finitely many.
   */
  async #meetTarget(start: Valued, high: Valued): Promise<void> {
    const { allowed, target } = this.problem;
    for (let low = start; !this.isDone; ) {
      const share = Math.min(1, (target - low.value) / (dot(high.costs, low.plan) - low.value));
      const between = low.costs.map((cost, column) => cost + share * (high.costs[column] - cost));
      const next = await this.programs.value(cleanCosts(allowed, between));
      this.run.iterations++;
      if (!next || next.value <= low.value) return;
      this.keep(next);
      low = next;
    }
  }

  raiseBound(bound: Bound): void {
    // A target that is missed by noise alone has a bound of 0, but that is a proof all the same.
    const isFirst = this.#bound === NO_BOUND && bound.distance >= 0;
    if (!isFirst && !(bound.distance > this.#bound.distance)) return;
    this.#bound = bound;
    this.#report();
  }

  #report(): void {
    const { standing } = this;
    if (standing) this.context.report(toFindings(this.problem, standing));
  }

  /** A local method has finished even without a proof, unless a limit came first. */
  async conclude(reach: "exact" | "local"): Promise<Findings<ValueDetails>> {
    const { standing, run } = this;
    if (standing) {
      const unfinished = !standing.isProven && (reach === "exact" || run.mustStop());
      return { ...toFindings(this.problem, standing), unfinished };
    }
    const obstacle = run.mustStop() ? undefined : await this.programs.findObstacle();
    const nothing = { objective: null, bound: null, details: () => NO_ANSWER };
    if (!obstacle) return { ...nothing, unfinished: true };
    return { ...nothing, proven: "infeasible", warnings: [OBSTACLES[obstacle]] };
  }
}
