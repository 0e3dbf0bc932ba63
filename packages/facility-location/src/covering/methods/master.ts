import type { Program, Row } from "@io/core-lp/kit";
import type { Plan } from "../../sites/limits";
import type { Coverage } from "./coverage";
import type { Frame } from "./frame";

/** A relaxation of the problem that cuts make exact. Its first columns are the sites. */
export interface Master {
  readonly program: Program;
  /** At a point that costs c, it promises the utility `offset - unit · c`. */
  readonly offset: number;
  /** The cuts that together make it exact at a plan, always in the same order. Each has only an upper side. */
  cutsAt(plan: Plan): Row[];
  /** The cuts at a point of its LP relaxation, if the method has any. */
  cutsBetween?(point: Float64Array): Row[];
}

/** Builds a master around the best plan so far. */
export type Formulation = (coverage: Coverage, frame: Frame, best: Plan) => Master;

/** `Σ weights[j] · x[j] + extra · x[column] <= upper`, without its zeros. */
export function denseRow(weights: Float64Array, column: number, extra: number, upper: number): Row {
  const indices: number[] = [];
  for (let index = 0; index < weights.length; index++) if (weights[index] !== 0) indices.push(index);
  return {
    indices: [...indices, column],
    values: [...indices.map((index) => weights[index]), extra],
    lower: -Infinity,
    upper,
  };
}

/** By how much a point passes the upper side of a row. */
export function excessOf({ indices, values, upper }: Row, point: Float64Array): number {
  let sum = -upper;
  for (let entry = 0; entry < indices.length; entry++) sum += values[entry] * point[indices[entry]];
  return sum;
}
