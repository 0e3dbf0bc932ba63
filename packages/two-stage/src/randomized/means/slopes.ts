import { type Affine, ALONE, affineAt, dot, type Term } from "@io/core-lp/kit";
import type { Stages } from "../../stages/stages";
import { withoutDust } from "../dust";

// Without recourse, a plan x costs  c·x + offset + Σⱼ slopeⱼ(x) · ξⱼ,  where each slope is affine in x.

/** By parameter, its slope in the plan's columns. */
export function slopesOf({ second, set }: Stages): Affine[] {
  const slopes = set.names.map(() => ({ constant: 0, terms: [] as Term[] }));
  for (const { column, parameter, value } of second.uncertain) {
    if (column === ALONE) slopes[parameter].constant += value;
    else slopes[parameter].terms.push([column, value]);
  }
  return slopes;
}

export const slopesAt = (slopes: readonly Affine[], plan: Float64Array): Float64Array =>
  Float64Array.from(slopes, (slope) => {
    const size = slope.terms.reduce((sum, [column, value]) => sum + Math.abs(value * plan[column]), 0);
    return withoutDust(affineAt(slope, plan), size);
  });

/** The part of a plan's Q that no parameter touches. */
export const certainPart = ({ second }: Stages, plan: Float64Array): number => second.offset + dot(second.costs, plan);
