import { largestMagnitude, nearestPowerOfTwo, type Program, ProgramBuilder } from "@io/core-lp/kit";
import type { Samples } from "@io/uncertainty";
import { type ChanceRow, hasParameters, isLeftHand } from "../../chance/row";
import { distinctSamples } from "../../formulations/distinct-samples";
import { type LeftHandBlock, leftHandBlock } from "../../formulations/left-hand";
import { type RightHandBlock, rightHandBlock } from "../../formulations/right-hand-block";
import { addAtLeast, scaled } from "../../formulations/slacks";
import type { LinearProblem } from "../problem";

export interface ScaledLeftHand extends LeftHandBlock {
  readonly key: string;
  /** The columns that multiply a parameter. */
  readonly uncertainColumns: readonly number[];
  /** One of the slacks' unit, in the user's. */
  readonly unit: number;
}

/** A problem as the formulations take it. */
export interface Shape {
  /** The model, with the blocks' rows that have no parameters. */
  readonly certain: Program;
  readonly rightHand: readonly RightHandBlock[];
  readonly leftHand: readonly ScaledLeftHand[];
}

/** Rows whose largest coefficient lies in this range are left in the user's unit. */
const COMFORTABLE = { least: 1 / 16, most: 1024 };

function unitFor(rows: readonly ChanceRow[], { names, values }: Samples): number {
  const sizes = new Float64Array(names.length);
  for (const [place, value] of values.entries())
    sizes[place % names.length] = Math.max(sizes[place % names.length], Math.abs(value));
  const largest = largestMagnitude(
    rows.flatMap(({ certain, linear }) => [
      ...certain.terms.map(([, value]) => value),
      ...linear.flatMap(({ parameter, coefficient }) => coefficient.terms.map(([, value]) => value * sizes[parameter])),
    ]),
  );
  return largest === 0
    ? 1
    : nearestPowerOfTwo(largest / Math.min(Math.max(largest, COMFORTABLE.least), COMFORTABLE.most));
}

const inUnit = (row: ChanceRow, unit: number): ChanceRow => ({
  ...row,
  certain: scaled(row.certain, 1 / unit),
  linear: row.linear.map(({ parameter, coefficient }) => ({ parameter, coefficient: scaled(coefficient, 1 / unit) })),
});

/** `strictly` is as in `RightHandReach`. */
export function rightHandBlocks({ blocks, samples, norm }: LinearProblem, strictly?: boolean): RightHandBlock[] {
  const distinct = distinctSamples(samples);
  return blocks
    .filter(({ rows }) => rows.some(hasParameters) && !rows.some(isLeftHand))
    .map(({ rows, risk, radius }) =>
      rightHandBlock(rows.filter(hasParameters), distinct, { risk, radius, norm, strictly }),
    );
}

function leftHandBlocks({ blocks, samples, norm }: LinearProblem): ScaledLeftHand[] {
  const own = blocks.filter(({ rows }) => rows.some(isLeftHand));
  const distinct = own.length > 0 ? distinctSamples(samples) : samples;
  return own.map(({ key, rows, risk, radius }) => {
    const uncertain = rows.filter(hasParameters);
    const unit = unitFor(uncertain, distinct);
    return {
      ...leftHandBlock(
        uncertain.map((row) => inUnit(row, unit)),
        distinct,
        { risk, radius, norm },
      ),
      key,
      uncertainColumns: [
        ...new Set(
          uncertain.flatMap(({ linear }) =>
            linear.flatMap(({ coefficient }) => coefficient.terms.map(([column]) => column)),
          ),
        ),
      ],
      unit,
    };
  });
}

export function shapeOf(problem: LinearProblem): Shape {
  const builder = new ProgramBuilder(problem.model);
  for (const { rows } of problem.blocks)
    for (const row of rows) if (!hasParameters(row)) addAtLeast(builder, row.certain);
  return { certain: builder.build(), rightHand: rightHandBlocks(problem), leftHand: leftHandBlocks(problem) };
}
