import {
  type Affine,
  LIMITS,
  NONZEROS_RULE,
  type ProgramBuilder,
  rowFromTerms,
  type Term,
  unsupported,
} from "@io/core-lp/kit";
import { pointAt, type Samples } from "@io/uncertainty";
import type { ChanceRow } from "../chance/row";

/** By sample and then by row, expressions in a program's columns. A sample fails if any of its own is negative. */
export type SampleSlacks = readonly (readonly Affine[])[];

export const scaled = ({ constant, terms }: Affine, factor: number): Affine => ({
  constant: factor * constant,
  terms: terms.map(([column, value]) => [column, factor * value]),
});

/** Adds `expression + Σ more >= least`. */
export function addAtLeast(builder: ProgramBuilder, expression: Affine, more: readonly Term[] = [], least = 0): void {
  builder.addRow([...expression.terms, ...more], least - expression.constant, Infinity);
}

function slackAt({ certain, linear, quadratic }: ChanceRow, point: Float64Array): Affine {
  const parts = [
    certain,
    ...linear.map(({ parameter, coefficient }) => scaled(coefficient, point[parameter])),
    ...quadratic.map(({ first, second, coefficient }) => scaled(coefficient, point[first] * point[second])),
  ];
  const { indices, values } = rowFromTerms(
    parts.flatMap(({ terms }) => terms),
    0,
    0,
  );
  return {
    constant: parts.reduce((sum, { constant }) => sum + constant, 0),
    terms: Array.from(indices, (column, entry) => [column, values[entry]]),
  };
}

/** Refuses a model before it is built. */
export function requireRoom(nonzeros: number): void {
  if (nonzeros > LIMITS.nonzeros) throw unsupported(`the model to solve is too large: ${NONZEROS_RULE}`);
}

/** The rows with each sample put in. */
export function sampleSlacks(rows: readonly ChanceRow[], samples: Samples): SampleSlacks {
  const widthOf = ({ certain, linear, quadratic }: ChanceRow): number =>
    new Set(
      [certain, ...[...linear, ...quadratic].map(({ coefficient }) => coefficient)].flatMap(({ terms }) =>
        terms.map(([column]) => column),
      ),
    ).size;
  requireRoom(samples.count * rows.reduce((sum, row) => sum + widthOf(row) + 1, 0));
  return Array.from(samples.weights, (_, sample) => rows.map((row) => slackAt(row, pointAt(samples, sample))));
}
