import { type ProgramBuilder, type Term, TOLERANCES } from "@io/core-lp/kit";

/** How much of the samples' weight may fail. */
export interface Allowance {
  readonly weights: Float64Array;
  /** The most weight that may fail. */
  readonly weight: number;
  /** A weight of which every sample's is a whole multiple, or 0 if none is known. */
  readonly grain: number;
}

function grainOf(weights: Float64Array): number {
  const least = weights.reduce((low, weight) => (weight > 0 ? Math.min(low, weight) : low), 1);
  const isWhole = (ratio: number): boolean => Math.abs(ratio - Math.round(ratio)) <= TOLERANCES.arithmetic * ratio;
  return least >= TOLERANCES.feasibility && weights.every((weight) => isWhole(weight / least)) ? least : 0;
}

/**
 * What may fail at a risk. At a positive radius some weight always moves, so the samples that fail weigh `strictly`
 * less than the risk. Counts are rounded with a tolerance, since 0.29 · 100 is below 29 in doubles.
 */
export function allowanceOf(weights: Float64Array, risk: number, strictly = false): Allowance {
  const grain = grainOf(weights);
  if (grain === 0) return { weights, weight: risk, grain };
  const count = strictly
    ? Math.max(0, Math.ceil(risk / grain - TOLERANCES.noise) - 1)
    : Math.floor(risk / grain + TOLERANCES.noise);
  return { weights, weight: count * grain, grain };
}

export const exceeds = (weight: number, allowance: Allowance): boolean =>
  weight > allowance.weight + TOLERANCES.arithmetic;

/** The largest value such that the samples with at least that value cannot all fail. */
export function upperQuantile(values: Float64Array, allowance: Allowance): number {
  const { weights } = allowance;
  // A sort without a comparison is many times faster, and leaves only the samples near the top to be put in order.
  const lightest = weights.reduce((low, weight) => Math.min(low, weight), 1);
  const enough = Math.min(values.length, Math.floor(allowance.weight / lightest) + 2 || values.length);
  const least = values.toSorted()[values.length - enough];
  let weight = 0;
  for (const sample of descending(values, (value) => value >= least)) {
    weight += weights[sample];
    if (exceeds(weight, allowance)) return values[sample];
  }
  return least;
}

/** The least value such that the samples with at most that value cannot all fail. */
export const lowerQuantile = (values: Float64Array, allowance: Allowance): number =>
  0 -
  upperQuantile(
    values.map((value) => -value),
    allowance,
  );

/** The positions of the wanted values, the largest value first. */
export function descending(values: Float64Array, isWanted: (value: number) => boolean = () => true): number[] {
  const positions: number[] = [];
  for (let position = 0; position < values.length; position++) if (isWanted(values[position])) positions.push(position);
  return positions.sort((a, b) => values[b] - values[a] || a - b);
}

/** In a list of columns by sample, a sample that has none. */
export const NO_COLUMN = -1;

/** A binary column for each sample that may fail. */
export function addFailingColumns(
  builder: ProgramBuilder,
  count: number,
  mayFail: (sample: number) => boolean,
): Int32Array {
  return Int32Array.from({ length: count }, (_, sample) =>
    mayFail(sample) ? builder.addColumn({ upper: 1, integer: true }) : NO_COLUMN,
  );
}

/** `Σ factor · weight · column` over the samples that have a column. */
export function weightedTerms(columns: Int32Array, weights: Float64Array, factor: number): Term[] {
  return [...columns].flatMap((column, sample): Term[] =>
    column === NO_COLUMN ? [] : [[column, factor * weights[sample]]],
  );
}

/** Adds `Σ weight · failing <= allowance`, in whole numbers where the weights allow it. */
export function addCountRow(builder: ProgramBuilder, failing: Int32Array, { weights, weight, grain }: Allowance): void {
  const terms = weightedTerms(failing, weights, 1);
  if (terms.length === 0) return;
  const scaled = (value: number): number => (grain > 0 ? Math.round(value / grain) : value * weights.length);
  builder.addRow(
    terms.map(([column, value]) => [column, scaled(value)]),
    -Infinity,
    scaled(weight),
  );
}
