import { columnOf, type Term, TOLERANCES } from "@io/core-lp/kit";
import { type Atom, atomKey, DualRows, type Prices, penaltyAt, type Valued } from "@io/uncertainty";
import type { Plan } from "../../sites/limits";
import { Average, outcomesOf } from "../cuts/average";
import type { Tangent } from "../cuts/tangents";
import { type Adversary, decompose } from "../master/decomposition";
import type { Master } from "../master/master";
import type { LevelSolver, Study } from "../study";
import type { Level } from "../valuer";
import { Copies } from "./copies";
import { MOST_GROUPS } from "./l-shaped";
import { VertexCuts } from "./vertex-cuts";

// The worst expectation is the least value of its dual, which has a row for each source s and each demand d:
//
//   min  Σₛ weightₛ·αₛ + λ·radius     subject to   αₛ >= Q(x, d) − penaltyₛ(d)
//
// At a master's plan and multipliers, the judge seeks each source's most broken row. The methods differ in what the
// master then learns: a `copy` of the shipping at that demand, the `vertex` cut of its prices over the whole support,
// or a single `row`, the tangent at that demand. All of them know the samples, or the mean, by L-shaped cuts.

export type Lesson = "copy" | "vertex" | "row";

/** A broken row, with the tangent at its demand and the plan that broke it. */
interface Finding {
  readonly atom: Atom;
  readonly tangent: Tangent;
}

/** A row that is broken by less than this share of the gap does not matter. */
const ROW_SHARE = 0.1;

class Generator {
  readonly #findings: Finding[] = [];
  readonly #known = new Set<string>();
  /** By source, its sample or the mean. */
  readonly #homes: readonly Atom[];
  readonly #centers: Average;
  readonly #samples: Average | undefined;
  /** By source, where its last search ended. */
  readonly #starts = new Map<number, Valued>();

  constructor(
    private readonly study: Study,
    private readonly lessons: readonly Lesson[],
  ) {
    const { set, samples } = study.supply.demand;
    this.#homes = set.regimes[0].start;
    const centers = this.#homes.map(({ source, point }) => ({ point, probability: set.weights[source] }));
    this.#centers = new Average(study.tangents, centers, Infinity);
    this.#samples = samples && !set.ball ? new Average(study.tangents, outcomesOf(samples), MOST_GROUPS) : undefined;
  }

  /** By source, the atom whose row is broken most, if any is by more than `tolerance`. */
  async #look(
    plan: Plan,
    prices: Prices,
    tolerance: number,
    exact: boolean,
  ): Promise<{ atom: Atom; excess: number }[]> {
    const { supply, judge, valuer } = this.study;
    const { set } = supply.demand;
    const starts = [...this.#starts.values(), ...(valuer.recall(plan)?.atoms ?? [])];
    const { atoms } = await judge.price(plan, { regime: 0, prices, starts, exact, tolerance });
    const broken = new Map<number, { atom: Valued; excess: number }>();
    for (const atom of atoms) {
      const excess = atom.value - penaltyAt(set, set.regimes[0], prices, atom) - prices.sources[atom.source];
      if (excess > (broken.get(atom.source)?.excess ?? tolerance)) broken.set(atom.source, { atom, excess });
    }
    for (const [source, { atom }] of broken) this.#starts.set(source, atom);
    return [...broken.values()];
  }

  /** Whether a finding would teach a master something. A copy serves every plan, and a cut only its own. */
  #isNew({ atom, tangent }: Finding): boolean {
    const key = this.lessons.includes("copy") ? atomKey(atom) : `${atomKey(atom)}:${tangent.prices.join()}`;
    return !this.#known.has(key) && Boolean(this.#known.add(key));
  }

  #teacher(master: Master, dual: DualRows): (finding: Finding) => void {
    const { unit } = this.study;
    const [copies, vertices] = [new Copies(master, this.study), new VertexCuts(master, dual, this.study)];
    vertices.boundPrices();
    return ({ atom, tangent }) => {
      if (this.lessons.includes("copy")) dual.add(atom, columnOf(copies.costOf(atom.point)));
      if (this.lessons.includes("vertex")) vertices.add(tangent, this.#homes[atom.source]);
      if (!this.lessons.includes("row")) return;
      const terms = Array.from(tangent.savings, (saving, site): Term => [site, -saving / unit]);
      dual.add(atom, { constant: tangent.constant / unit, terms });
    };
  }

  async formulate(master: Master, { pessimism, gap }: Level): Promise<Adversary | undefined> {
    const { supply, tangents, unit, run } = this.study;
    const { set } = supply.demand;
    if (this.#samples && pessimism < 1) await master.addAverage(this.#samples, 1 - pessimism);
    if (this.#samples && pessimism === 0) return undefined;
    const columns = await master.addAverage(this.#centers, set.ball ? 1 - pessimism : 0);
    if (pessimism === 0) return undefined;
    const dual = new DualRows(master, set, set.regimes[0], { cost: pessimism });
    for (const [source, home] of this.#homes.entries()) dual.add(home, columnOf(columns[source]));
    const teach = this.#teacher(master, dual);
    for (const finding of this.#findings) teach(finding);
    const visits = new Set<string>();

    return async ({ plan, point, estimate }, toBeat) => {
      const prices = dual.pricesAt(point, unit);
      const tolerance = (Math.max(ROW_SHARE * gap, TOLERANCES.noise) * estimate) / pessimism;
      let broken = await this.#look(plan, prices, tolerance, false);
      if (broken.length === 0 && !run.mustStop()) broken = await this.#look(plan, prices, tolerance, true);
      const excess = broken.reduce((sum, { atom, excess }) => sum + set.weights[atom.source] * excess, 0);
      tangents.touch(plan);
      broken.sort((left, right) => right.excess - left.excess);
      const findings = broken
        .slice(0, Number(process.env.MOST ?? 1000))
        .map(({ atom }) => ({ atom, tangent: tangents.at(atom.point) }))
        .filter((finding) => this.#isNew(finding));
      this.#findings.push(...findings);
      const isRepeat = visits.has(plan.join(""));
      visits.add(plan.join(""));
      return {
        additions: findings.map((finding) => () => teach(finding)),
        isPromising: estimate + pessimism * excess < toBeat || (isRepeat && process.env.REPEAT === "1"),
      };
    };
  }
}

export function generation(study: Study, lessons: readonly Lesson[]): LevelSolver {
  const generator = new Generator(study, lessons);
  return decompose(study, (master, level) => generator.formulate(master, level));
}
