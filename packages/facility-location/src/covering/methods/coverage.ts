import { multiply, type Run, type SparseMatrix } from "@io/core-lp/kit";
import type { Plan, SiteLimits } from "../../sites/limits";
import { groupBySites } from "../../sites/merge";
import { keepPairs, type Pairs } from "../../sites/pairs";
import { joinLinks } from "../covers";
import type { CoveringProblem } from "../problem";
import type { Valued } from "../result";
import type { Scenario } from "../scenarios";
import type { Utility } from "../utility";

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

/** Lines, one after another. */
function stack(parts: readonly SparseMatrix[]): SparseMatrix {
  const total = (size: (part: SparseMatrix) => number): number => parts.reduce((sum, part) => sum + size(part), 0);
  const starts = new Int32Array(total((part) => part.starts.length - 1) + 1);
  const indices = new Int32Array(total((part) => part.indices.length));
  const values = new Float64Array(indices.length);
  let line = 0;
  for (const part of parts) {
    const offset = starts[line];
    indices.set(part.indices, offset);
    values.set(part.values, offset);
    for (const end of part.starts.subarray(1)) starts[++line] = offset + end;
  }
  return { starts, indices, values };
}

/** Sums amounts by group, one line at a time. */
class Tally {
  readonly #sums: Float64Array;
  #touched: number[] = [];

  constructor(groupCount: number) {
    this.#sums = new Float64Array(groupCount);
  }

  add(groups: ArrayLike<number>, amounts: Float64Array, factor: number): void {
    for (let entry = 0; entry < amounts.length; entry++) {
      const group = groups[entry];
      if (group < 0 || factor * amounts[entry] === 0) continue;
      if (this.#sums[group] === 0) this.#touched.push(group);
      this.#sums[group] += factor * amounts[entry];
    }
  }

  takeLine(): SparseMatrix {
    const indices = new Int32Array(this.#touched).sort();
    const values = new Float64Array(indices.length);
    indices.forEach((group, entry) => {
      values[entry] = this.#sums[group];
      this.#sums[group] = 0;
    });
    this.#touched = [];
    return { starts: Int32Array.of(0, indices.length), indices, values };
  }
}

/** Each customer that has a site is a group of its own. */
function keepApart({ starts, indices }: Pairs): ReturnType<typeof groupBySites> {
  const ends = [0];
  const groupOf = starts.subarray(1).map((end, customer) => (end > starts[customer] ? ends.push(end) - 2 : -1));
  return {
    groups: { starts: Int32Array.from(ends), indices, values: new Float64Array(indices.length).fill(1) },
    groupOf,
  };
}

/** The groups, and by scenario the group of each customer. */
async function formGroups(problem: CoveringProblem, run: Run): Promise<{ groups: Pairs; memberships: Int32Array[] }> {
  const { always, sometimes, sites, customers, limits, merge } = problem;
  const group = merge ? groupBySites : keepApart;
  const usable = (pairs: Pairs): Pairs => keepPairs(pairs, (entry) => limits.upper[pairs.indices[entry]] > 0);
  const usual = group(usable(always));
  if (sometimes.every((links) => links.sites.length === 0)) {
    return { groups: usual.groups, memberships: sometimes.map(() => usual.groupOf) };
  }

  // Only the customers that a scenario's own rows name can leave their usual group.
  const [parts, memberships]: [Pairs[], Int32Array[]] = [[usual.groups], []];
  let groupCount = usual.groups.starts.length - 1;
  for (const links of sometimes) {
    await run.pause();
    const named = [...new Set(links.customers)];
    const sitesOf = (customer: number): number[] => [
      ...always.indices.subarray(always.starts[customer], always.starts[customer + 1]),
    ];
    const kept = {
      sites: named.flatMap(sitesOf),
      customers: named.flatMap((customer) => sitesOf(customer).fill(customer)),
    };
    const own = group(usable(joinLinks([kept, links], sites, customers)));
    memberships.push(own.groupOf.map((index, customer) => (index < 0 ? usual.groupOf[customer] : groupCount + index)));
    parts.push(own.groups);
    groupCount += own.groups.starts.length - 1;
  }
  const { groups, groupOf } = group(stack(parts));
  return { groups, memberships: memberships.map((each) => each.map((index) => (index < 0 ? -1 : groupOf[index]))) };
}

export async function coverageOf(problem: CoveringProblem, run: Run): Promise<Coverage> {
  const { limits, utility, scenarios, merge } = problem;
  const { groups, memberships } = await formGroups(problem, run);
  const tally = new Tally(groups.starts.length - 1);
  const isMean = merge && utility.isLinear;
  const possible = [...scenarios.keys()].filter((scenario) => scenarios[scenario].probability > 0);
  const lines = possible.flatMap((scenario) => {
    const { demands, probability } = scenarios[scenario];
    tally.add(memberships[scenario], demands, isMean ? probability : 1);
    return isMean ? [] : tally.takeLine();
  });
  const mean = { probability: 1, baseline: scenarios.reduce((sum, each) => sum + each.probability * each.baseline, 0) };
  const kept: Pick<Scenario, keyof typeof mean>[] = isMean ? [mean] : possible.map((scenario) => scenarios[scenario]);
  return {
    limits,
    utility,
    groups,
    demands: stack(isMean ? [tally.takeLine()] : lines),
    probabilities: Float64Array.from(kept, ({ probability }) => probability),
    baselines: Float64Array.from(kept, ({ baseline }) => baseline),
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

/** By group, the sum over the scenarios of its demand times their weights. */
export function weighGroups({ groups, demands }: Coverage, weights: ArrayLike<number>): Float64Array {
  const { starts, indices, values } = demands;
  const sums = new Float64Array(groups.starts.length - 1);
  for (let scenario = 0; scenario < weights.length; scenario++) {
    for (let entry = starts[scenario]; entry < starts[scenario + 1]; entry++)
      sums[indices[entry]] += weights[scenario] * values[entry];
  }
  return sums;
}
