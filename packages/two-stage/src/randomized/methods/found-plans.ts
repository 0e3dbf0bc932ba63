import { findViolation, hasIntegers, type Program, type Solver, TOLERANCES } from "@io/core-lp/kit";

/** What a search for cheap plans found. */
export interface Reply {
  /** The plans that beat the cutoff on the way, the cheapest first. */
  readonly plans: readonly Float64Array[];
  /** No plan costs less. It is infinite if there is none. */
  readonly bound: number;
}

/** Solves a program whose first `size` columns are a plan's, and keeps each improving plan. */
export async function collectPlans(solver: Solver, size: number, cutoff: number): Promise<Reply> {
  const plans: Float64Array[] = [];
  const keep = (point: Float64Array): number => plans.unshift(point.slice(0, size));
  const { point, bound } = await solver.solve({ cutoff, onPoint: keep });
  if (point && plans.length === 0) keep(point);
  return { plans, bound };
}

/** A point of a program's relaxation, rounded, if it was whole but for noise. */
export function wholePoint(program: Program, point: Float64Array): Float64Array | undefined {
  const { integer, lower, upper } = program;
  const rounded = point.map(
    (value, at) => Math.min(Math.max(integer[at] ? Math.round(value) : value, lower[at]), upper[at]) + 0,
  );
  const isWhole = point.every((value, at) => !integer[at] || Math.abs(value - rounded[at]) <= TOLERANCES.noise);
  return isWhole && !(hasIntegers(program) && findViolation(program, rounded)) ? rounded : undefined;
}
