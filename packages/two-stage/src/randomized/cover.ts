import { largestMagnitude, type Row, rowFromTerms, type Term, TOLERANCES, valueSize } from "@io/core-lp/kit";
import type { Nature } from "../stages/nature";

// A copy of the recourse at a required point lets the relaxation open 5.2 sites where 6 are needed, and the engine does
// not see that through the flows. The duals of a plan's violation give the same demand as one row on the plan,
//
//   Σ aⱼ·(xⱼ − lowerⱼ) >= b,     so for whole x and m = max |aⱼ|,     Σ ⌈aⱼ/m⌉·(xⱼ − lowerⱼ) >= ⌈b/m⌉.

/** Rows that every plan with recourse at a point meets, from a plan that has none there. There may be none. */
export async function coverRows(nature: Nature, plan: Float64Array, point: Float64Array): Promise<Row[]> {
  const { integer, lower } = nature.stages.first;
  const { value, cut } = (await nature.outcomesAt(plan, [point], true))?.[0] ?? {};
  if (value !== Infinity || !cut) return [];
  const largest = largestMagnitude(cut.slopes);
  const terms = Array.from(cut.slopes, (slope, column): Term => [column, -slope / largest]).filter(
    ([column]) => cut.slopes[column] !== 0,
  );
  if (terms.length === 0 || !terms.every(([column]) => integer[column] && Number.isInteger(lower[column]))) return [];
  const atLowest = (row: readonly Term[]): number =>
    row.reduce((sum, [column, factor]) => sum + factor * lower[column], 0);
  const need = cut.constant / largest - atLowest(terms);
  // A plan that misses by no more than the tolerance counts as feasible, and must stay so.
  const margin = 10 * TOLERANCES.feasibility * valueSize(Math.abs(cut.constant / largest) + Math.abs(need));
  const rounded = terms.map(([column, factor]): Term => [column, Math.ceil(factor)]);
  return [rowFromTerms(rounded, Math.ceil(need - margin) + atLowest(rounded), Infinity)];
}
