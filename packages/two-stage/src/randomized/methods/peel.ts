import { type Model, multiply, TOLERANCES, valueSize } from "@io/core-lp/kit";
import type { PlanSolver } from "./plan-solver";

// Carathéodory's construction, which for assignments is Birkhoff's. Take a plan on the smallest face that holds the
// target, and remove as much of it as leaves the rest feasible. The rest then lies on a smaller face. Where the
// relaxation's corners are plans this ends with the whole target, after at most n + 1 of them. Elsewhere it ends early.

/** A plan's nearness is measured in so many steps, which keeps rounding errors out of the costs. */
const COST_STEPS = 1024;

/** Values with their lower and upper limits: a plan's columns, or its rows. */
interface Limits {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The limits of the face on which `mass` of a point with these total `values` lies. */
function faceOf({ lower, upper }: Limits, values: Float64Array, mass: number): Limits {
  const touches = (limit: number, at: number): boolean =>
    Number.isFinite(limit) && Math.abs(values[at] - mass * limit) <= 10 * TOLERANCES.noise * valueSize(limit);
  const raised = lower.map((low, at) => (touches(upper[at], at) && !touches(low, at) ? upper[at] : low));
  return { lower: raised, upper: upper.map((high, at) => (touches(lower[at], at) ? lower[at] : high)) };
}

/** The most of a plan that can be taken from `mass` of a point, so that the rest stays within the limits. */
function longestStep({ lower, upper }: Limits, values: Float64Array, mass: number, plan: Float64Array): number {
  let step = mass;
  plan.forEach((value, at) => {
    if (lower[at] === upper[at]) return;
    for (const limit of [lower[at], upper[at]].filter(Number.isFinite)) {
      if (Math.abs(value - limit) > TOLERANCES.noise * valueSize(limit)) {
        step = Math.min(step, (values[at] - mass * limit) / (value - limit));
      }
    }
  });
  return step;
}

/** Plans of which a point of the relaxation is a mixture, or else the first few of them. */
export async function peel(first: Model, target: Float64Array, solver: PlanSolver): Promise<Float64Array[]> {
  // Within the unit cell around the target, the plans stay near it.
  const inCell = (round: (value: number) => number, bounds: Float64Array): Float64Array =>
    bounds.map((bound, column) => (first.integer[column] ? round(target[column]) : bound));
  let columns: Limits = {
    lower: inCell((value) => Math.floor(value + TOLERANCES.noise), first.lower),
    upper: inCell((value) => Math.ceil(value - TOLERANCES.noise), first.upper),
  };
  let rows: Limits = { lower: first.rowLower, upper: first.rowUpper };
  const plans: Float64Array[] = [];
  let [rest, mass] = [target, 1];
  while (mass > TOLERANCES.noise && plans.length <= target.length) {
    const activities = multiply(first.rows, rest);
    [columns, rows] = [faceOf(columns, rest, mass), faceOf(rows, activities, mass)];
    solver.narrow({ ...columns, rowLower: rows.lower, rowUpper: rows.upper });
    const { lower, upper } = columns;
    // The plan nearest to the rest tends to allow a long step.
    const costs = rest.map((total, at) => {
      const width = upper[at] - lower[at];
      return width > 0 && width < Infinity
        ? Math.round(COST_STEPS * (0.5 - (total / mass - lower[at]) / width)) / width
        : 0;
    });
    const [plan] = (await solver.cheapest(costs)).plans;
    if (!plan) break;
    plans.push(plan);
    const step = Math.min(
      longestStep(columns, rest, mass, plan),
      longestStep(rows, activities, mass, multiply(first.rows, plan)),
    );
    if (!(step > 0)) break;
    [rest, mass] = [rest.map((total, column) => total - step * plan[column]), mass - step];
  }
  solver.narrow(first);
  return plans;
}
