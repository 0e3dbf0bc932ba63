import type { Solution } from "@io/core-lp/kit";
import { NO_COLUMN } from "../../formulations/allowance";
import { failuresAt } from "./failures";
import { type Formulation, solveFormulation } from "./formulation";
import { polish } from "./plans";
import type { Search } from "./search";

/** A formulation that loses no plan that matters. */
export interface ExactFormulation extends Formulation {
  /** By block, each sample's binary or `NO_COLUMN`. */
  readonly failing: { readonly rightHand: readonly Int32Array[]; readonly leftHand: readonly Int32Array[] };
}

export const binaryCount = ({ failing }: ExactFormulation): number =>
  [...failing.rightHand, ...failing.leftHand].reduce(
    (sum, own) => sum + own.filter((column) => column !== NO_COLUMN).length,
    0,
  );

/** The best plan with its binaries. The engine completes the other columns. */
function startOf({ plan, shape }: Search, { program, failing }: ExactFormulation): Float64Array | undefined {
  if (!plan) return undefined;
  const start = new Float64Array(program.costs.length);
  start.set(plan);
  const failures = failuresAt(shape, plan);
  for (const side of ["rightHand", "leftHand"] as const) {
    failing[side].forEach((columns, block) => {
      for (const sample of failures[side][block])
        if ((columns[sample] ?? NO_COLUMN) !== NO_COLUMN) start[columns[sample]] = 1;
    });
  }
  return start;
}

/** Solves an exact formulation, and tells the search of every plan and bound. */
export async function solveExactly(search: Search, formulation: ExactFormulation): Promise<Solution> {
  const solution = await solveFormulation(search, formulation, {
    gap: search.engineGap,
    start: startOf(search, formulation),
    onPoint: (point) => search.offer(point),
    shouldStop(bound) {
      if (bound < Infinity) search.raise(bound);
      return search.isClosed;
    },
  });
  const { status, point, bound } = solution;
  if (status === "unbounded") search.isUnbounded = true;
  else {
    if (point && (!search.offer(point) || binaryCount(formulation) > 0)) await polish(search, point);
    search.raise(bound);
  }
  return solution;
}
