import { affineAt, TOLERANCES } from "@io/core-lp/kit";
import { type Allowance, allowanceOf, descending, exceeds } from "../../formulations/allowance";
import type { LeftHandBlock } from "../../formulations/left-hand";
import type { RightHandBlock } from "../../formulations/right-hand-block";
import type { Shape } from "./shape";

/** The samples that are given up, by block. */
export interface Failures {
  readonly rightHand: readonly ReadonlySet<number>[];
  readonly leftHand: readonly ReadonlySet<number>[];
}

/** The samples that score above `least`, the highest first, as far as they may fail together. */
export function highestScoring(scores: Float64Array, least: number, allowance: Allowance): Set<number> {
  const chosen = new Set<number>();
  let weight = 0;
  for (const sample of descending(scores, (score) => score > least)) {
    weight += allowance.weights[sample];
    if (exceeds(weight, allowance)) break;
    chosen.add(sample);
  }
  return chosen;
}

/** By sample, the most that any row lacks. Only the tails count, since no other sample can fail. */
function rightHandLacks({ rows, allowance }: RightHandBlock, plan: Float64Array): Float64Array {
  const lacks = new Float64Array(allowance.weights.length).fill(-Infinity);
  for (const { level, excess, tail } of rows) {
    const reached = affineAt(level, plan);
    for (const sample of tail) lacks[sample] = Math.max(lacks[sample], excess[sample] - reached);
  }
  return lacks;
}

const leftHandLacks = ({ slacks }: LeftHandBlock, plan: Float64Array): Float64Array =>
  Float64Array.from(slacks, (rows) => rows.reduce((most, slack) => Math.max(most, -affineAt(slack, plan)), -Infinity));

function failuresBy({ rightHand, leftHand }: Shape, plan: Float64Array, least: (radius: number) => number): Failures {
  return {
    rightHand: rightHand.map((block) =>
      highestScoring(rightHandLacks(block, plan), least(block.radius), block.allowance),
    ),
    leftHand: leftHand.map((block) =>
      highestScoring(
        leftHandLacks(block, plan),
        least(block.radius),
        allowanceOf(block.weights, block.risk, block.radius > 0),
      ),
    ),
  };
}

/** The samples on which a plan fails. */
export const failuresAt = (shape: Shape, plan: Float64Array): Failures =>
  failuresBy(shape, plan, () => TOLERANCES.noise);

/** The samples that a plan can give up at no loss: those on the boundary too, and at radius 0 as many as may fail. */
export const freeFailuresAt = (shape: Shape, plan: Float64Array): Failures =>
  failuresBy(shape, plan, (radius) => (radius === 0 ? -Infinity : -Math.min(radius, TOLERANCES.noise)));
