import { formatNumber, type Run, TOLERANCES } from "@io/core-lp/kit";
import { explainLimits } from "../sites/conflict";
import {
  fixedCostOf,
  type GivenLimits,
  howBreaksLimits,
  type Plan,
  readLimits,
  type SiteLimits,
} from "../sites/limits";
import type { Roster, SiteRow } from "../sites/tables";

// The sites share their budget with the upgrades, so both must keep it to the same tolerance, which is rounding noise.

/** Rows count money in such parts of the budget, so that their tolerance is less than that. */
export const BUDGET_PARTS = 2000;

interface Budgeted {
  readonly limits: SiteLimits;
  readonly budget: number;
}

export const isWithinBudget = ({ budget }: Budgeted, cost: number): boolean => cost <= budget * (1 + TOLERANCES.noise);

/** The costs are in money, and the row for `budget`, which has the fixed costs alone, is in its parts. */
export function readBudgetedLimits(
  given: GivenLimits & { readonly budget: number },
  sites: Roster<SiteRow>,
): SiteLimits {
  const costs = Float64Array.from(sites.rows, ({ fixedCost }) => fixedCost ?? 0);
  const rows = sites.rows.map((row, site) => ({
    ...row,
    fixedCost: costs[site] && BUDGET_PARTS * Math.min(costs[site] / given.budget, 2),
  }));
  return { ...readLimits({ ...given, budget: BUDGET_PARTS }, { ...sites, rows }), costs };
}

function howOverspends(problem: Budgeted, open: Plan): string | undefined {
  const cost = fixedCostOf(problem.limits, open);
  if (isWithinBudget(problem, cost)) return undefined;
  return `breaks \`budget\` (${formatNumber(cost, 10)}, but at most ${formatNumber(problem.budget, 10)})`;
}

/** How a set of sites breaks the limits, as a clause, or nothing if it keeps them. */
export const howBreaks = (problem: Budgeted, open: Plan): string | undefined =>
  howOverspends(problem, open) ?? howBreaksLimits(problem.limits, open);

/** Why no set of sites keeps the limits, as a sentence. Gives nothing if some set does, or if the run must stop. */
export async function explainConflict(problem: Budgeted, run: Run): Promise<string | undefined> {
  const clause = howOverspends(problem, problem.limits.lower);
  return clause ? `The cost of the sites that must open ${clause}.` : explainLimits(problem.limits, run);
}
