import { type Row, rowFromTerms, type Term, TOLERANCES } from "@io/core-lp/kit";

// The lifted mixing inequalities (25) of Shen and Jiang (Theorem 4). With w = −z, and γ = Σ r[k] · γ[k] over binaries
// that sum to 1, each sample j gives a base inequality
//
//   w[j] / slope + (a whole-valued sum g[j]) ≥ (γ − constant) / slope = τ[k, j] − 1 + ν[k, j],      0 < ν ≤ 1.
//
// For any samples in ascending order of ν[1, j], with steps Δ[j] = ν[1, j] − ν[1, j − 1]:
//
//   Σ w[j] / slope ≥ Σ Δ[j] (τ[1, j] − g[j]) + Σ α[k] · γ[k].
//
// The paper has the largest of the terms on the left. Their sum is linear, and valid because none is negative.

export interface BaseInequality {
  /** The column of w. */
  readonly shortfall: number;
  readonly slope: number;
  readonly constant: number;
  /** g: whole coefficients on binaries. */
  readonly terms: readonly Term[];
}

/** A value r of γ, and the column of its binary. */
export interface Choice {
  readonly value: number;
  readonly column: number;
}

interface Rounded extends BaseInequality {
  /** τ and ν for each choice. */
  readonly ceilings: readonly number[];
  readonly fractions: readonly number[];
  /** At the point: τ − g, with τ averaged over the choices, and w / slope. */
  readonly lack: number;
  readonly paid: number;
}

/** The search for the best mix takes time quadratic in the samples, so it looks at only so many. */
const MOST_MIXED = 200;

const valueAt = (terms: readonly Term[], point: Float64Array): number =>
  terms.reduce((sum, [column, coefficient]) => sum + coefficient * point[column], 0);

function round(base: BaseInequality, choices: readonly Choice[], point: Float64Array): Rounded {
  const sides = choices.map(({ value }) => (value - base.constant) / base.slope);
  const ceilings = sides.map((side) => Math.ceil(side - TOLERANCES.feasibility));
  const ceiling = choices.reduce((sum, { column }, choice) => sum + point[column] * ceilings[choice], 0);
  return {
    ...base,
    ceilings,
    fractions: sides.map((side, choice) => Math.min(1, side - ceilings[choice] + 1)),
    lack: ceiling - valueAt(base.terms, point),
    paid: point[base.shortfall] / base.slope,
  };
}

/** (25) for samples in ascending order of ν, if it cuts off the point. */
function mix(chain: readonly Rounded[], choices: readonly Choice[], point: Float64Array): Row[] {
  const steps = chain.map(({ fractions }, link) => fractions[0] - (chain[link - 1]?.fractions[0] ?? 0));
  const largest = chain[chain.length - 1].fractions[0];
  const terms = chain.flatMap((base, link): Term[] => [
    [base.shortfall, 1 / base.slope],
    ...base.terms.map(([column, coefficient]): Term => [column, steps[link] * coefficient]),
  ]);
  choices.forEach(({ column }, choice) => {
    const lifted = chain.reduce(
      (sum, { ceilings }, link) => sum + steps[link] * (ceilings[choice] - ceilings[0]),
      Math.min(0, ...chain.map(({ fractions }) => fractions[choice] - largest)),
    );
    if (lifted > TOLERANCES.feasibility) terms.push([column, -lifted]);
  });
  const side = chain.reduce((sum, { ceilings }, link) => sum + steps[link] * ceilings[0], 0);
  return valueAt(terms, point) < side - TOLERANCES.feasibility ? [rowFromTerms(terms, side, Infinity)] : [];
}

/** The samples whose mix the point breaks most, as a longest path in the order of ν. */
function bestChain(bases: readonly Rounded[]): Rounded[] {
  const sorted = bases
    .toSorted((a, b) => b.lack - b.paid - (a.lack - a.paid))
    .slice(0, MOST_MIXED)
    .sort((a, b) => a.fractions[0] - b.fractions[0]);
  const paths: { chain: Rounded[]; fraction: number; gain: number }[] = [{ chain: [], fraction: 0, gain: 0 }];
  for (const base of sorted) {
    const fraction = base.fractions[0];
    const gainAfter = (path: (typeof paths)[number]): number =>
      path.gain + (fraction - path.fraction) * base.lack - base.paid;
    const from = paths.reduce((best, path) =>
      fraction - path.fraction > TOLERANCES.feasibility && gainAfter(path) > gainAfter(best) ? path : best,
    );
    paths.push({ chain: [...from.chain, base], fraction, gain: gainAfter(from) });
  }
  return paths.reduce((best, path) => (path.gain > best.gain ? path : best)).chain;
}

/** The inequalities (25) that cut off a point: of each sample alone, and of the best mix. The choices ascend. */
export function mixingCuts(bases: readonly BaseInequality[], choices: readonly Choice[], point: Float64Array): Row[] {
  const rounded = bases.map((base) => round(base, choices, point)).filter(({ lack }) => lack > 0);
  const chain = bestChain(rounded);
  const chains = [...rounded.map((base) => [base]), ...(chain.length > 1 ? [chain] : [])];
  return chains.flatMap((links) => mix(links, choices, point));
}
