import { absoluteDot, dot, largestMagnitude, quote } from "@io/core-lp/kit";
import { type Matrix, matrixOf } from "../moments/frame";
import { deficitOf, madeConvex, raised } from "../moments/majorant";
import { ACCURACY } from "../tolerances";
import type { LowestPoint, Wall } from "./polytope";
import { type Inequalities, priceRows, type System } from "./system";
import { rowsInUnits, sharesOf, unitOfSide, unitsOf } from "./units";

// A decision rule, and why it is a guarantee. Let it have, all over the support,
//
//   A·(Y·z) <= λ·B·z    and    Aᵀ·(P·z) + λ·C·z = V·z,  P·z >= 0.
//
// Then for an optimal response y, λ·c·y <= c·(Y·z), and so the leader pays v·y <= (B·z)·(P·z) + (C·z)·(Y·z). With l·z
// that is a quadratic G. A convex quadratic M is no lower on the support if M − G − sym(e·τᵀH) − HᵀUH ⪰ 0 for some
// τ, U >= 0.

export interface Rule {
  /** λ, the weight of the follower's objective. */
  readonly weight: number;
  /** P, by row of the system. */
  readonly prices: Matrix;
  /** Y, by column of the system. */
  readonly responses: Matrix;
  /** τ, by wall. */
  readonly singles: readonly number[];
  /** The lower triangle of U. A pair of walls counts once. */
  readonly pairs: Matrix;
}

/** A plan with a guarantee: no distribution of the set makes it cost more. */
export interface RuleAnswer {
  readonly plan: Float64Array;
  readonly cost: number;
  /** Of the terms that make up the cost. */
  readonly size: number;
  readonly rule: Rule;
  readonly majorant: Matrix;
  /** E[z·zᵀ] at which no rule does better. */
  readonly moments?: Matrix;
}

/** `Σ weight · (left·z)·(right·z)`, as a symmetric matrix. */
function sumOfProducts(order: number, products: readonly [number, ArrayLike<number>, ArrayLike<number>][]): Matrix {
  const sum = matrixOf(order, () => 0);
  for (const [weight, left, right] of products) {
    for (let i = 0; i < order; i++) {
      if (weight * left[i] === 0) continue;
      for (let j = 0; j < order; j++) sum[i][j] += weight * left[i] * right[j];
    }
  }
  return matrixOf(order, (i, j) => (sum[i][j] + sum[j][i]) / 2);
}

/** A quadratic that is nearly a majorant of a rule's cost, raised until it is one. */
export function covering(rough: Matrix, rule: Rule, { rows, columns, own }: System, walls: readonly Wall[]): Matrix {
  type Product = [number, ArrayLike<number>, ArrayLike<number>];
  const one = own.map((_, at) => Number(at === 0));
  const below = sumOfProducts(own.length, [
    [1, one, own],
    ...rows.map(({ side }, row): Product => [1, side, rule.prices[row]]),
    ...columns.map(({ followerCost }, column): Product => [1, followerCost, rule.responses[column]]),
    ...rule.singles.map((weight, wall): Product => [weight, one, walls[wall].vector]),
    ...rule.pairs.flatMap((row, i) => row.map((weight, j): Product => [weight, walls[i].vector, walls[j].vector])),
  ]);
  const convex = madeConvex(rough);
  const deficit = deficitOf(matrixOf(own.length, (i, j) => convex[i][j] - below[i][j]));
  return raised(convex, deficit, deficit);
}

/** The rule with each price and response raised by the little that keeps its sign on the support. A limit gives nothing. */
export async function withSigns(
  rule: Rule,
  { rows, columns }: System,
  lowestPoint: LowestPoint,
): Promise<Rule | undefined> {
  const [prices, responses] = [rule.prices, rule.responses].map((vectors) => vectors.map((vector) => [...vector]));
  for (const vector of [
    ...prices.filter((_, row) => !rows[row].isEquation),
    ...responses.filter((_, column) => columns[column].isNonnegative),
  ]) {
    const z = await lowestPoint(vector);
    if (!z) return undefined;
    vector[0] -= Math.min(0, dot(vector, z));
  }
  return { ...rule, prices, responses };
}

/** One half of a rule, with the parts that add up to each row's side. */
interface Half {
  readonly inequalities: Inequalities;
  readonly vectors: Matrix;
  readonly sides: readonly (readonly Float64Array[])[];
  /** The size of its values at which they begin to matter, however small they are. */
  readonly unit: number;
  /** By column, how much of that counts. A slight breach by a dear column would lower the guarantee by much. */
  readonly shares?: readonly number[];
  nameOf(column: number): string;
}

/** The name of a row that one half of a rule breaks somewhere on the support. */
async function breachOf(
  { inequalities: { rows, columns }, vectors, sides, unit, shares, nameOf }: Half,
  lowestPoint: LowestPoint,
): Promise<string | null | undefined> {
  const scale = vectors.reduce((most, vector) => Math.max(most, largestMagnitude(vector)), unit);
  const signs = columns.flatMap(({ isNonnegative }, column) =>
    isNonnegative ? [{ name: nameOf(column), terms: [[column, -1] as const], isEquation: false, parts: [] }] : [],
  );
  for (const { name, terms, isEquation, parts } of [
    ...rows.map((row, at) => ({ ...row, parts: sides[at] })),
    ...signs,
  ]) {
    const all = [...parts, ...terms.map(([column, value]) => vectors[column].map((entry) => -value * entry))];
    const least = scale * largestMagnitude(terms.map(([column, value]) => value * (shares?.[column] ?? 1)));
    for (const sign of all.length === 0 ? [] : isEquation ? [1, -1] : [1]) {
      const slack = Array.from(all[0], (_, at) => sign * all.reduce((sum, part) => sum + part[at], 0));
      const z = await lowestPoint(slack);
      if (!z) return undefined;
      const size = all.reduce((sum, part) => sum + absoluteDot(part, z), least);
      if (!(dot(slack, z) >= -ACCURACY.ruleRow * size)) return name;
    }
  }
  return null;
}

/** Finds a row that a rule breaks, by an LP over the support for each, or `null` if there is none. A limit gives nothing. */
export async function findBreach(
  { weight, prices, responses }: Rule,
  system: System,
  lowestPoint: LowestPoint,
): Promise<string | null | undefined> {
  const times = (vector: Float64Array, factor: number): Float64Array => vector.map((entry) => factor * entry);
  const { rows, columns } = system;
  const units = unitsOf([system]);
  const ofResponses: Half = {
    inequalities: system,
    vectors: responses,
    sides: rows.map(({ side }) => [times(side, weight)]),
    unit: (units.quantity * units.leader) / units.follower,
    shares: sharesOf(system, units),
    nameOf: (column) => `sign of ${quote(columns[column].name)}`,
  };
  // Prices are judged as those of the scaled rows, so that no row's unit matters.
  const sizes = rows.map((row) => unitOfSide(row, units) / units.quantity);
  const ofPrices: Half = {
    inequalities: priceRows({ ...system, rows: rowsInUnits(rows, units) }),
    vectors: prices.map((vector, row) => vector.map((entry) => entry * sizes[row])),
    sides: columns.map(({ followerCost, leaderCost }) => [times(followerCost, weight), times(leaderCost, -1)]),
    unit: units.leader,
    nameOf: (row) => `sign of the price of the ${rows[row].name}`,
  };
  const breach = await breachOf(ofResponses, lowestPoint);
  return breach === null ? breachOf(ofPrices, lowestPoint) : breach;
}
