import { dot, findViolation, TOLERANCES } from "@io/core-lp/kit";
import { pointAt } from "@io/uncertainty";
import { judgePlan, noiseIn, type PlanAnswer } from "../../../stages/answer";
import { type Box, massesOf, scenariosOf } from "../../lagrangian";
import type { Search } from "../search";
import type { Evaluation } from "./dual-function";
import type { Cut } from "./scenario-task";

/** A plan's recourse is solved at this many scenarios, then at twice as many more, until it is plain that it loses. */
const FIRST_BATCH = 4;

/** A mean of plans is trusted to so many digits. */
const MEAN_DIGITS = 12;

/** Tries plans, each once, and keeps the best. */
export class Plans {
  best: PlanAnswer | undefined;
  readonly #tried = new Set<string>();

  constructor(
    private readonly search: Search,
    private readonly onBetter: () => void,
  ) {}

  isNew(plan: Float64Array): boolean {
    return !this.#tried.has(plan.join());
  }

  /** The plan within a box that lies nearest to a mean of plans, if it meets the first stage. */
  rounded(mean: Float64Array, { lower, upper }: Box): Float64Array | undefined {
    const { first } = this.search.nature.stages;
    const plan = mean.map((value, column) => {
      const whole = Math.round(value);
      const near =
        first.integer[column] || Math.abs(value - whole) <= TOLERANCES.arithmetic
          ? whole
          : Number(value.toPrecision(MEAN_DIGITS));
      return Math.min(Math.max(near, lower[column]), upper[column]) + 0;
    });
    return findViolation(first, plan, TOLERANCES.noise) ? undefined : plan;
  }

  /**
   * Finds a plan's cost by (32) of Kim, unless the dual at a point, in a box that holds the plan, shows first that it
   * cannot win. Each recourse that is solved on the way is a cut.
   */
  async attempt(plan: Float64Array, dual?: Evaluation): Promise<Cut[]> {
    const { nature, gap } = this.search;
    const { stages } = nature;
    if (!this.isNew(plan)) return [];
    this.#tried.add(plan.join());
    const scenarios = scenariosOf(stages);
    const cuts: Cut[] = [];
    const valuesAt = async (some: readonly number[]): Promise<number[] | undefined> => {
      const places = some.map((scenario) => ({ scenario, point: pointAt(scenarios, scenario) }));
      const valued = await nature.valuesAt([{ plan, probability: 1 }], places);
      for (const { scenario, value } of valued ?? [])
        if (Number.isFinite(value)) cuts.push({ scenario, plan, cost: value });
      return valued?.map(({ value }) => value);
    };

    const left = new Set(Array.from({ length: scenarios.count }, (_, scenario) => scenario));
    const { best } = this;
    if (best && dual && dual.point.atoms.length > 0 && Number.isFinite(dual.bound)) {
      // Under the dual's distribution, the plan costs the bound plus what each scenario loses against its own best plan.
      const masses = massesOf(dual.point);
      const paid = (scenario: number): number =>
        dot(dual.point.prices.get(scenario) ?? [], plan) - dual.answers[scenario].bound;
      let least = [...left].reduce((sum, scenario) => sum + (masses.has(scenario) ? 0 : paid(scenario)), dual.bound);
      const likely = [...masses].sort((one, other) => other[1] - one[1]);
      const toBeat = best.cost - noiseIn(stages, best.plan, best.recourse) / 4;
      for (let size = FIRST_BATCH; likely.length > 0 && least < toBeat; size *= 2) {
        const batch = likely.splice(0, size);
        const values = await valuesAt(batch.map(([scenario]) => scenario));
        if (!values) return cuts;
        for (const [at, [scenario, mass]] of batch.entries()) {
          least += paid(scenario) + mass * values[at];
          left.delete(scenario);
        }
      }
      if (least >= toBeat) return cuts;
    }
    if (!(await valuesAt([...left]))) return cuts;
    const answer = (await judgePlan(nature, plan, { gap }))?.answer;
    if (answer && answer.cost < (best?.cost ?? Infinity)) {
      this.best = answer;
      this.onBetter();
    }
    return cuts;
  }
}
