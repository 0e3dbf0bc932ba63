import { formatNumber, TOLERANCES } from "@io/core-lp/kit";
import { statisticAt } from "./conditions";
import { isSemidefinite } from "./covariance";
import type { Moments, Spread } from "./moments";
import { pointAt, type Samples } from "./samples";

// Whether a given distribution, a table of points with weights, has the moments of a set.

function expectationOf(distribution: Samples, statistic: (point: Float64Array) => number): number {
  return distribution.weights.reduce((sum, weight, atom) => sum + weight * statistic(pointAt(distribution, atom)), 0);
}

function howSpreadDiffers(spread: Spread, distribution: Samples): string | undefined {
  const { key, parameters, matrix, center, scale, meanRadius } = spread;
  const offset = (point: Float64Array, row: number): number => point[parameters[row]] - center[row];
  const isCapped = (factor: number, moment: (row: number, column: number) => number): boolean =>
    isSemidefinite(
      matrix.map((row, i) => row.map((value, j) => factor * value - moment(i, j))),
      matrix.map((row, i) => factor * row[i]),
      TOLERANCES.feasibility,
    );
  if (!isCapped(scale, (i, j) => expectationOf(distribution, (point) => offset(point, i) * offset(point, j)))) {
    return `has second moments that pass ${key}`;
  }
  const shifts = center.map((_, row) => expectationOf(distribution, (point) => offset(point, row)));
  // However small the radius, a mean may be off by the tolerance's share of a deviation.
  const reach = meanRadius + TOLERANCES.feasibility;
  const isNear = meanRadius === 0 || isCapped(reach ** 2, (i, j) => shifts[i] * shifts[j]);
  return isNear ? undefined : `has a mean that lies more than ${formatNumber(meanRadius)} standard deviations away`;
}

/** How a distribution misses the moments, as a clause that names the key, or nothing if it has them. */
export function howMomentsDiffer({ conditions, spread }: Moments, distribution: Samples): string | undefined {
  for (const condition of conditions) {
    const { key, lower, upper } = condition;
    const value = expectationOf(distribution, (point) => statisticAt(condition, point));
    const size = expectationOf(distribution, (point) => Math.abs(statisticAt(condition, point)));
    const excess = Math.max(lower - value, value - upper);
    if (!(excess <= TOLERANCES.feasibility * size + TOLERANCES.noise))
      return `misses ${key} by ${formatNumber(excess)}`;
  }
  return spread && howSpreadDiffers(spread, distribution);
}
