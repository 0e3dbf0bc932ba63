import { ConicBuilder, type ConicSolver, openConic } from "@io/conic";
import { dot, nearestPowerOfTwo, rowFromTerms, runCutLoop } from "@io/core-lp/kit";
import { type Lottery, meanPlan, normalized, planKey } from "../lottery";
import type { MeanProgram } from "../means/mean-program";
import { certainPart, slopesAt, slopesOf } from "../means/slopes";
import type { Game } from "./game";
import { LEAST_ODDS, Mixture } from "./mixture";
import { peel } from "./peel";

// One stage on a convex support (Delage and Saif, section 5.4). Nature's side needs no pool, since its means are a
// convex set. The master is the dual of (16):
//
//   max  w     subject to   w <= the cost of xₖ at the mean,  for each pooled plan
//
// Its duals are the odds, and the planner's reply (SP2′) is the nominal problem at the mean. The master's means jump
// from corner to corner, so the planner is first asked about a mean between the master's and the best one so far. The
// first best mean is the relaxation's, and the first plans are peeled from its optimum. Often those are all it takes.

/** The share of the best mean in that question. */
const SMOOTHING = 0.8;
/** The master's values are scaled to about this size, so that the engine's absolute tolerances lose few digits. */
const SCALED_VALUE = 2 ** 10;
/** A lottery is judged once it closes this share of the gap. */
const WORTH_JUDGING = 0.2;

interface Proposal {
  readonly value: number;
  readonly lottery: Lottery;
  /** Nature's choice, in the columns of the `MeanProgram`. */
  readonly choice: Float64Array;
}

class MeanMaster {
  readonly #plans: Float64Array[] = [];
  readonly #keys = new Set<string>();
  readonly #slopes;

  private constructor(
    private readonly game: Game,
    private readonly means: MeanProgram,
    private readonly solver: ConicSolver,
    /** The master's value is `base + unit · w`. */
    private readonly base: number,
    private readonly unit: number,
  ) {
    this.#slopes = slopesOf(game.stages);
  }

  static async open(game: Game, means: MeanProgram, base: number, size: number): Promise<MeanMaster> {
    const builder = new ConicBuilder(means.program);
    builder.addColumn({ cost: -1, lower: -Infinity });
    const solver = await openConic(builder.build(), game.run, { repeated: true });
    return new MeanMaster(game, means, solver, base, nearestPowerOfTwo(size || 1) / SCALED_VALUE);
  }

  /** A plan's cost, as `base + unit · (level + Σ terms)` in nature's columns. */
  #costOf(plan: Float64Array): { level: number; terms: ReturnType<MeanProgram["gainTerms"]> } {
    const { stages } = this.game;
    const slopes = slopesAt(this.#slopes, plan);
    const atCenter = dot(stages.first.costs, plan) + certainPart(stages, plan) + dot(slopes, this.means.movers.center);
    return { level: (atCenter - this.base) / this.unit, terms: this.means.gainTerms(slopes, 1 / this.unit) };
  }

  costAt(plan: Float64Array, choice: Float64Array): number {
    const { level, terms } = this.#costOf(plan);
    return this.base + this.unit * terms.reduce((sum, [column, value]) => sum + value * choice[column], level);
  }

  /** Returns how many were new. */
  add(plans: readonly Float64Array[]): number {
    const fresh = plans.filter((plan) => this.#keys.size < this.#keys.add(planKey(plan)).size);
    this.#plans.push(...fresh);
    const rows = fresh.map((plan) => {
      const { level, terms } = this.#costOf(plan);
      return rowFromTerms([...terms, [this.means.program.costs.length, -1]], 0 - level, Infinity);
    });
    this.solver.addRows(rows);
    return fresh.length;
  }

  async solve(): Promise<Proposal | undefined> {
    const { status, point, rowDuals, objective } = await this.solver.solve();
    if (status !== "optimal" || !point || !rowDuals) return undefined;
    const firstRow = this.means.program.rowLower.length;
    const lots = this.#plans.map((plan, index) => ({ plan, probability: rowDuals[firstRow + index] }));
    return {
      value: this.base - this.unit * objective,
      lottery: normalized(lots, LEAST_ODDS),
      choice: point.slice(0, -1),
    };
  }

  close(): void {
    this.solver.close();
  }
}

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
  async function ask(choice: Float64Array, cutoff: number): Promise<Float64Array[]> {
    const before = standing.bound;
    const plans = await game.plannerReply(means.atomsAt(choice), cutoff);
    if (standing.bound > before) anchor = choice;
    return plans;
  }
  const relaxed = await game.relaxedMeans();
  if (relaxed)
    master.add([...(await ask(relaxed.choice, Infinity)), ...(await peel(stages.first, relaxed.plan, game.plans))]);

  async function offer({ value, lottery }: Proposal, isLast: boolean): Promise<void> {
    const cost = standing.best?.cost ?? Infinity;
    if (!isLast && !standing.meets(value) && value > cost - WORTH_JUDGING * (cost - standing.bound)) return;
    await game.offer(means.program.cones.length > 0 ? await onFewPlans(lottery, game) : lottery);
  }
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
      const cuts = (plans: Float64Array[]): Float64Array[] =>
        plans.filter((plan) => master.costAt(plan, choice) < cutoff);
      const from = anchor;
      const between = from && choice.map((own, column) => own + SMOOTHING * (from[column] - own));
      let found = between ? cuts(await ask(between, cutoff)) : [];
      if (found.length === 0 && !standing.meets(value)) found = cuts(await ask(choice, cutoff));
      if (master.add(found) > 0) return { cuts: found, complete: false };
      await offer(proposal, true);
      return { cuts: [], complete: true };
    },
    addCuts: (plans) => plans.length,
  }).finally(() => master.close());
}
