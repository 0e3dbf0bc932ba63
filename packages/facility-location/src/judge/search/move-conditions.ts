import { type Affine, constantOf, ProgramBuilder, scaled, type Term } from "@io/core-lp/kit";
import type { GainProgram, Hunt } from "./hunt";
import type { Moves } from "./moves";
import { addDuals, dualCost, maximize, type PriceRanges, sumOf } from "./price-ranges";

// The best demand of a ball by the KKT conditions of the LP of moves, max a(ν)·y over G·y <= h and 0 <= y <= 1. This is
// (11) of Saif and Delage in l1, and their (14) with the distance as a column in linf:
//
//   max  Σ sampleᵢ·νᵢ − Σ capacityⱼ·μⱼ + h·γ + Σ ρ   subject to   a(ν) = Gᵀγ + ρ − σ,
//
// with a binary for each of γ, ρ and σ, which says whether it or its slack is 0. At any feasible y, a multiplier times
// its slack is at most what y misses of the optimum. That bounds each γ, and the equation then bounds ρ and σ.

/** What a move gains at 1, with its least and greatest value. */
interface Slope {
  readonly value: Affine;
  readonly least: number;
  readonly most: number;
}

const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** A multiplier of at most `most`, which is 0 unless `used − limit`, at least `−slack`, is 0. Returns it as a term. */
function addMultiplier(
  builder: ProgramBuilder,
  most: number,
  used: readonly Term[],
  limit: number,
  slack: number,
): Affine {
  if (most <= 0) return constantOf(0);
  const [share, isTight] = [builder.addColumn({ upper: 1 }), builder.addColumn({ upper: 1, integer: true })];
  builder.addRow(
    [
      [share, 1],
      [isTight, -1],
    ],
    -Infinity,
    0,
  );
  builder.addRow([...used, [isTight, -slack]], limit - slack, Infinity);
  return { constant: 0, terms: [[share, most]] };
}

/** McCormick's bound on a·y. With it, the dual objective may not pass the primal one, which tightens the relaxation. */
function addProduct(builder: ProgramBuilder, { value, least, most }: Slope, move: number): Affine {
  const atLeast: Term = [move, least];
  if (value.terms.length === 0) return { constant: 0, terms: [atLeast] };
  const [[price, range]] = value.terms;
  const product = builder.addColumn({ upper: 1 });
  builder.addRow(
    [
      [product, 1],
      [move, -1],
    ],
    -Infinity,
    0,
  );
  builder.addRow(
    [
      [product, 1],
      [price, -Math.sign(range)],
    ],
    -Infinity,
    Number(range < 0),
  );
  return { constant: 0, terms: [atLeast, [product, most - least]] };
}

export function moveConditions(
  hunt: Hunt,
  { sample, moves, rows }: Moves,
  ranges: PriceRanges,
  isTightened: boolean,
): GainProgram {
  const builder = new ProgramBuilder();
  for (const _ of moves) builder.addColumn({ upper: 1 });
  const duals = addDuals(builder, hunt.lanes, ranges);
  const slopes = moves.map(({ customer, size, charge }): Slope => {
    const value = sumOf([constantOf(-charge), ...(customer < 0 ? [] : [scaled(duals.prices[customer], size)])]);
    const range = value.terms[0]?.[1] ?? 0;
    return { value, least: value.constant + Math.min(0, range), most: value.constant + Math.max(0, range) };
  });
  // The optimum is at most `highest`, the sample gains 0, and no move gains less than `highest − spread`.
  const highest = total(slopes.map(({ most }) => Math.max(0, most)));
  const spread = highest + total(slopes.map(({ least }) => Math.max(0, -least)));

  const parts = slopes.map(({ value }) => [scaled(value, -1)]);
  const [ups, downs] = [slopes.map(({ most }) => most), slopes.map(({ least }) => -least)];
  const optimum = rows.map(({ terms, side, slack }) => {
    builder.addRow(terms, -Infinity, side);
    // A row that never has slack needs no binary, and so no bound.
    const most = slack > 0 ? Math.min(spread / slack, side > 0 ? highest / side : Infinity) : Infinity;
    const multiplier: Affine =
      slack > 0
        ? addMultiplier(builder, most, terms, side, slack)
        : { constant: 0, terms: [[builder.addColumn(), spread || 1]] };
    for (const [move, factor] of terms) {
      parts[move].push(scaled(multiplier, factor));
      (factor < 0 ? ups : downs)[move] += Math.abs(factor) * most;
    }
    return scaled(multiplier, side);
  });
  for (const move of moves.keys()) {
    const atTop = addMultiplier(builder, Math.min(ups[move], highest), [[move, 1]], 1, 1);
    const atRest = addMultiplier(builder, Math.min(downs[move], spread), [[move, -1]], 0, 1);
    const { constant, terms } = sumOf([...parts[move], atTop, scaled(atRest, -1)]);
    builder.addRow(terms, -constant, -constant);
    optimum.push(atTop);
  }
  if (isTightened) {
    const products = slopes.map((slope, move) => scaled(addProduct(builder, slope, move), -1));
    builder.addRow(sumOf([...optimum, ...products]).terms, -Infinity, 0);
  }
  return maximize(builder, sumOf([dualCost(duals, hunt.lanes, sample), ...optimum]), duals);
}
