import { multiply, type Run, type SparseMatrix } from "@io/core-lp/kit";
import type { Plan, SiteLimits } from "../../sites/limits";
import { groupBySites } from "../../sites/merge";
import { keepPairs, type Pairs } from "../../sites/pairs";
import type { CoveringProblem } from "../problem";
import type { Valued } from "../result";
import type { Scenario } from "../scenarios";
import type { Utility } from "../utility";
import { formGroups } from "./groups";

// The problem as the methods see it. Customers that the same sites cover are one group with their summed demand. Where
// the pairs vary, a customer may join another group in each scenario. Under a linear utility, the scenarios merge too,
// into their mean. Closed sites cover nothing, and scenarios that cannot happen are left out.

export interface Coverage {
  readonly limits: SiteLimits;
  readonly utility: Utility;
  /** A line for each group, with its sites. Every value is 1. */
  readonly groups: Pairs;
  /** A line for each scenario, with the groups that have demand in it. */
  readonly demands: SparseMatrix;
  readonly probabilities: Float64Array;
  readonly baselines: Float64Array;
}

/** Sums amounts by group, one line after another. */
class Tally {
  readonly #starts = [0];
  readonly #indices: number[] = [];
  readonly #values: number[] = [];
  /** By group, its latest entry. */
  readonly #entries: Int32Array;
  #lineStart = 0;

  constructor(groupCount: number) {
    this.#entries = new Int32Array(groupCount).fill(-1);
  }

  add(group: number, amount: number): void {
    if (group < 0 || amount === 0) return;
    if (this.#entries[group] >= this.#lineStart) this.#values[this.#entries[group]] += amount;
    else {
      this.#entries[group] = this.#indices.push(group) - 1;
      this.#values.push(amount);
    }
  }

  endLine(): void {
    this.#lineStart = this.#indices.length;
    this.#starts.push(this.#lineStart);
  }

  lines(): SparseMatrix {
    return {
      starts: new Int32Array(this.#starts),
      indices: new Int32Array(this.#indices),
      values: new Float64Array(this.#values),
    };
  }
}

export async function coverageOf(problem: CoveringProblem, run: Run): Promise<Coverage> {
  const { limits, utility, scenarios, merge } = problem;
  const { groups, memberships } = await formGroups(problem, run);
  const tally = new Tally(groups.starts.length - 1);
  const isMean = merge && utility.isLinear;
  const possible = [...scenarios.keys()].filter((scenario) => scenarios[scenario].probability > 0);
  for (const scenario of possible) {
    const [{ demands, probability }, groupOf] = [scenarios[scenario], memberships[scenario]];
    const factor = isMean ? probability : 1;
    for (let customer = 0; customer < demands.length; customer++)
      tally.add(groupOf[customer], factor * demands[customer]);
    if (!isMean || scenario === possible.at(-1)) tally.endLine();
  }
  const mean = { probability: 1, baseline: scenarios.reduce((sum, each) => sum + each.probability * each.baseline, 0) };
  const kept: Pick<Scenario, keyof typeof mean>[] = isMean ? [mean] : possible.map((scenario) => scenarios[scenario]);
  return {
    limits,
    utility,
    groups,
    demands: tally.lines(),
    probabilities: Float64Array.from(kept, ({ probability }) => probability),
    baselines: Float64Array.from(kept, ({ baseline }) => baseline),
  };
}

/**
 * The same within narrower limits, and the new group of each old one. What is then covered for certain joins the
 * baselines, and the other groups merge by their free sites.
 */
export function narrowed(whole: Coverage, limits: SiteLimits): { coverage: Coverage; groupOf: Int32Array } {
  const { groups: given, demands, probabilities } = whole;
  const isCovered = sharesAt(whole, limits.lower);
  const { groups, groupOf } = groupBySites(
    keepPairs(given, (entry, group) => !isCovered[group] && limits.upper[given.indices[entry]] > 0),
  );
  const tally = new Tally(groups.starts.length - 1);
  for (const scenario of probabilities.keys()) {
    for (let entry = demands.starts[scenario]; entry < demands.starts[scenario + 1]; entry++) {
      tally.add(groupOf[demands.indices[entry]], demands.values[entry]);
    }
    tally.endLine();
  }
  return {
    coverage: { ...whole, limits, groups, demands: tally.lines(), baselines: coveredAt(whole, isCovered) },
    groupOf,
  };
}

/** By scenario, its baseline and the demand that is covered, given each group's share of cover. */
export const coveredAt = ({ demands, baselines }: Coverage, shares: ArrayLike<number>): Float64Array =>
  multiply(demands, shares).map((demand, scenario) => baselines[scenario] + demand);

/** By group, the sum of its sites' openings, up to 1. */
export const sharesAt = ({ groups }: Coverage, openings: Float64Array): Float64Array =>
  multiply(groups, openings).map((load) => Math.min(load, 1));

export const meanUtility = ({ utility, probabilities }: Coverage, covered: Float64Array): number =>
  covered.reduce((sum, each, scenario) => sum + probabilities[scenario] * utility.value(each), 0);

export const valued = (coverage: Coverage, plan: Plan): Valued => ({
  plan,
  value: meanUtility(coverage, coveredAt(coverage, sharesAt(coverage, plan))),
});

/** By scenario, what is covered if every group is. */
export const utmostCovered = (coverage: Coverage): Float64Array =>
  coveredAt(coverage, new Float64Array(coverage.groups.starts.length - 1).fill(1));

/** By scenario, the cover at which its utility is greatest. */
export const peakCovered = (coverage: Coverage): Float64Array =>
  utmostCovered(coverage).map((utmost, scenario) =>
    Math.min(Math.max(coverage.utility.peak, coverage.baselines[scenario]), utmost),
  );

/** The expected peak, which no plan beats. */
export const ceilingOf = (coverage: Coverage): number => meanUtility(coverage, peakCovered(coverage));

/** By group, its expected demand, in which each scenario's is multiplied by its slope if there are any. */
export function weighGroups({ groups, demands, probabilities }: Coverage, slopes?: Float64Array): Float64Array {
  const { starts, indices, values } = demands;
  const sums = new Float64Array(groups.starts.length - 1);
  for (let scenario = 0; scenario < probabilities.length; scenario++) {
    const factor = probabilities[scenario] * (slopes?.[scenario] ?? 1);
    for (let entry = starts[scenario]; entry < starts[scenario + 1]; entry++)
      sums[indices[entry]] += factor * values[entry];
  }
  return sums;
}
