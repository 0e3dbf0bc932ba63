import { type Affine, type Norm, normOf, TOLERANCES, tidy } from "@io/core-lp/kit";

/** What is known of the norm of a vector a(x) over all binary x. */
export interface Steepness {
  /** Unless it is 0, it is at least this. */
  readonly least: number;
  readonly mayVanish: boolean;
}

/** The most values of one entry that are listed. */
const MOST_SUMS = 2 ** 14;

/** An entry that can be a smaller share of its whole range than this would give a big-M that the engine cannot hold. */
const LEAST_SHARE = 1e-4;

function ofEntry({ constant, terms }: Affine): Steepness | undefined {
  const values = terms.map(([, value]) => value);
  const range = values.reduce((sum, value) => sum + Math.abs(value), Math.abs(constant));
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
  return least >= LEAST_SHARE * range ? { least, mayVanish: sizes.length < sums.size } : undefined;
}

/** Gives nothing if the entries cancel in too many ways, or too nearly, for a useful bound. */
export function steepnessOverBinaries(entries: readonly Affine[], norm: Norm): Steepness | undefined {
  const known = entries.flatMap((entry) => ofEntry(entry) ?? []);
  const lasting = known.filter(({ mayVanish }) => !mayVanish).map(({ least }) => least);
  if (lasting.length > 0) return { least: normOf(norm, lasting), mayVanish: false };
  if (known.length < entries.length) return undefined;
  return { least: known.reduce((low, { least }) => Math.min(low, least), Infinity), mayVanish: true };
}
