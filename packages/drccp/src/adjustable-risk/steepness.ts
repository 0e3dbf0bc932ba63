import { type Affine, dualNorm, type Norm, normOf, TOLERANCES, tidy } from "@io/core-lp/kit";
import type { ChanceProblem } from "../chance/problem";
import type { ChanceRow } from "../chance/row";
import { sampleSlacks } from "../formulations/slacks";

/** What is known of the norm of a vector a(x) over all binary x. */
export interface Steepness {
  /** Unless it is 0, it is at least this. */
  readonly least: number;
  readonly mayVanish: boolean;
}

/** The most values of one entry that are listed. */
const MOST_SUMS = 2 ** 14;

/** The big-M of `binary-conic` is a slack's range over the radius and the least norm. The engine can hold this one. */
const LARGEST_BIG_M = 1e6;

const rangeOf = ({ constant, terms }: Affine): number =>
  terms.reduce((sum, [, value]) => sum + Math.abs(value), Math.abs(constant));

function ofEntry({ constant, terms }: Affine): Steepness | undefined {
  const values = terms.map(([, value]) => value);
  const range = rangeOf({ constant, terms });
  const sign = Math.sign(constant || values[0]);
  let sums = new Set([constant]);
  if (values.every((value) => sign * value > 0)) {
    for (const value of values) sums.add(constant + value);
  } else {
    for (const value of values) {
      sums = new Set([...sums].flatMap((sum) => [sum, tidy(sum + value)]));
      if (sums.size > MOST_SUMS) return undefined;
    }
  }
  const sizes = [...sums].map(Math.abs).filter((size) => size > TOLERANCES.arithmetic * range);
  const least = sizes.reduce((low, size) => Math.min(low, size), Infinity);
  return { least, mayVanish: sizes.length < sums.size };
}

function ofEntries(entries: readonly Affine[], norm: Norm): Steepness | undefined {
  const known = entries.flatMap((entry) => ofEntry(entry) ?? []);
  const lasting = known.filter(({ mayVanish }) => !mayVanish).map(({ least }) => least);
  if (lasting.length > 0) return { least: normOf(norm, lasting), mayVanish: false };
  if (known.length < entries.length) return undefined;
  return { least: known.reduce((low, { least }) => Math.min(low, least), Infinity), mayVanish: true };
}

/** Gives nothing if the coefficients cancel in too many ways or too nearly, or the radius is too small, for a big-M. */
export function steepnessOverBinaries(
  row: ChanceRow,
  radius: number,
  { samples, norm }: ChanceProblem,
): Steepness | undefined {
  const steepness = ofEntries(
    row.linear.map(({ coefficient }) => coefficient),
    dualNorm(norm),
  );
  const range = sampleSlacks([row], samples).reduce((most, [slack]) => Math.max(most, rangeOf(slack)), 0);
  return steepness && range <= LARGEST_BIG_M * radius * steepness.least ? steepness : undefined;
}
