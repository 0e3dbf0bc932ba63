import {
  type Affine,
  addNormedVector,
  largestMagnitude,
  type ProgramBuilder,
  type Row,
  rowFromTerms,
  type Term,
  tidy,
  typicalMagnitude,
} from "@io/core-lp/kit";
import type { CostProblem, Costs } from "./problem";

// The part of the master that every method shares: models (8) and (15) of Bodur, Chan and Zhu, without their cuts.
//
//   minimize   referenceWeight·‖w∘(c - c0)‖ + Σ_d weight_d·‖w∘(c_d - c)‖
//   subject to the restrictions on c, and their bounds and integrality on each c_d
//
// Under a shared fit, c_d is c. Costs are measured in `costUnit`, and each is a constant plus a few columns.

/** Each cost as an expression in the master's columns, in `costUnit`. */
export interface CostColumns {
  readonly center: readonly Affine[];
  readonly each: readonly (readonly Affine[])[];
}

/** A row over the costs as a row over the master's columns. */
export function overColumns(problem: CostProblem, costs: readonly Affine[], row: Row): Row {
  // A row with large coefficients is not scaled down, which would hide a violation in its small ones.
  const length = Math.min(1, largestMagnitude(row.values) || 1);
  const terms: Term[] = [];
  let constant = 0;
  for (let entry = 0; entry < row.indices.length; entry++) {
    const [cost, factor] = [costs[row.indices[entry]], row.values[entry] / length];
    constant += factor * cost.constant;
    for (const [column, coefficient] of cost.terms) terms.push([column, factor * coefficient]);
  }
  const [lower, upper] = [row.lower, row.upper].map((side) => side / (length * problem.costUnit) - constant);
  return rowFromTerms(terms, lower, upper);
}

/**
 * The same question of feasibility without the rows of `linf`, if it has them. Weights that lie far apart make those
 * rows fragile, and whether any costs fit does not depend on the norm.
 */
export const withoutNormRows = (problem: CostProblem): CostProblem | undefined =>
  problem.norm === "linf" ? { ...problem, norm: "l1" } : undefined;

/** Ties each whole cost to an integer column, which then stands for it. */
function withWholeCosts(builder: ProgramBuilder, { allowed, costUnit }: CostProblem, costs: Affine[]): Affine[] {
  return costs.map((cost, index) => {
    if (!allowed.integer[index]) return cost;
    const whole = builder.addColumn({ lower: allowed.lower[index], upper: allowed.upper[index], integer: true });
    builder.addRow([...cost.terms, [whole, -1 / costUnit]], -cost.constant, -cost.constant);
    return { constant: 0, terms: [[whole, 1 / costUnit]] };
  });
}

export function addCostColumns(builder: ProgramBuilder, problem: CostProblem): CostColumns {
  const { model, norm, allowed, costUnit } = problem;
  const typicalWeight = typicalMagnitude(problem.weights);
  const weights = problem.weights.map((weight) => weight / typicalWeight);
  const changeTo = (bounds: Float64Array): Float64Array =>
    bounds.map((bound, index) => (bound - model.costs[index]) / costUnit);
  const changes = addNormedVector(builder, {
    norm,
    weights,
    lower: changeTo(allowed.lower),
    upper: changeTo(allowed.upper),
    price: problem.referenceWeight,
  });
  const center = withWholeCosts(
    builder,
    problem,
    changes.map((terms, index) => ({ constant: model.costs[index] / costUnit, terms })),
  );
  for (const row of allowed.constraints) builder.add(overColumns(problem, center, row));
  if (problem.fit === "shared") return { center, each: problem.observations.map(() => center) };

  const reach = allowed.lower.map((lower, index) => (lower === allowed.upper[index] ? 0 : Infinity));
  const each = problem.observations.map(({ weight }) => {
    const departures = addNormedVector(builder, {
      norm,
      weights,
      lower: reach.map((most) => -most),
      upper: reach,
      price: weight,
    });
    const own = center.map(({ constant, terms }, index) => ({ constant, terms: [...terms, ...departures[index]] }));
    allowed.lower.forEach((lower, index) => {
      const upper = allowed.upper[index];
      if (lower !== upper && (lower > -Infinity || upper < Infinity)) {
        builder.add(overColumns(problem, own, { indices: [index], values: [1], lower, upper }));
      }
    });
    return withWholeCosts(builder, problem, own);
  });
  return { center, each };
}

/** A change or a cost of fewer resolutions than this is noise. */
const NEGLIGIBLE = 0.05;

/** The relative error that the engine leaves in a change. */
const NOISE = 2e-13;
const SIMPLE_DIGITS = 8;

/** The round number that a cost stands for, if there is one within the noise, so that 19.999999999999 reads as 20. */
function simplest(cost: number, noise: number, negligible: number): number {
  if (Math.abs(cost) <= Math.max(noise, negligible)) return 0;
  const round = Number(cost.toPrecision(SIMPLE_DIGITS));
  return Math.abs(round - cost) <= noise ? round : tidy(cost);
}

/**
 * The costs at a point of the master, cleaned of noise. What is tested and reported is these very numbers. Where a
 * rival moves a variable far (`reach`), even a tiny change of its cost counts.
 */
export function readCosts(problem: CostProblem, columns: CostColumns, point: Float64Array, reach: Float64Array): Costs {
  const { model, allowed, costUnit } = problem;
  const read = (costs: readonly Affine[]): Float64Array =>
    model.costs.map((old, index) => {
      const { constant, terms } = costs[index];
      let change = constant * costUnit - old;
      for (const [column, coefficient] of terms) change += coefficient * point[column] * costUnit;
      if (allowed.integer[index]) return Math.round(old + change) + 0;
      const negligible = (NEGLIGIBLE * problem.precision.resolution) / Math.max(1, reach[index]);
      const noise = NOISE * Math.max(Math.abs(old), Math.abs(change));
      const cost =
        Math.abs(change) <= Math.max(negligible, NOISE * Math.abs(old))
          ? old
          : simplest(old + change, noise, negligible);
      return Math.min(Math.max(cost, allowed.lower[index]), allowed.upper[index]);
    });
  const center = read(columns.center);
  return { center, each: columns.each.map((own) => (own === columns.center ? center : read(own))) };
}
