import { normOf, type ProgramBuilder, type Term, typicalMagnitude } from "@io/core-lp/kit";
import type { Restrictions } from "./restrictions";

/** A restriction whose side is this many times a typical one is left out of the relaxation. */
const WIDEST_SIDE = 1e6;

/** Relaxes allowed costs `D·c <= d`, in these columns, to `D·c <= t·d` with `t >= 0`. Returns the column of t. */
export function addScaledRestrictions(
  builder: ProgramBuilder,
  allowed: Restrictions,
  costs: readonly number[],
): number {
  const bounds = costs.map((_, at) => ({
    indices: [at],
    values: [1],
    lower: allowed.lower[at],
    upper: allowed.upper[at],
  }));
  const sides = [...bounds, ...allowed.constraints].flatMap(({ indices, values, lower, upper }) => {
    const length = normOf("l2", values) || 1;
    return [1, -1].map((sign) => ({
      terms: Array.from(indices, (column, entry): Term => [costs[column], (sign * values[entry]) / length]),
      least: (sign > 0 ? lower : -upper) / length,
    }));
  });
  const unit = typicalMagnitude(Float64Array.from(sides, ({ least }) => least).filter(Number.isFinite)) || 1;
  const scale = builder.addColumn();
  for (const { terms, least } of sides)
    if (Math.abs(least) <= WIDEST_SIDE * unit) builder.addRow([...terms, [scale, -least / unit]], 0, Infinity);
  return scale;
}
