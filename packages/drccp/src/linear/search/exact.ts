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

/**
 * Solves an exact formulation, tells the search of every plan and bound, and returns its own bound. If it holds only
 * some of the plans, none of the others costs less than `elsewhere`.
 */
export async function solveExactly(
  search: Search,
  formulation: ExactFormulation,
  elsewhere = Infinity,
): Promise<number> {
  let best = -Infinity;
  const raise = (bound: number): void => {
    best = Math.max(best, bound);
    search.raise(Math.min(best, elsewhere));
  };
  const { status, point, bound } = await solveFormulation(search, formulation, {
    gap: search.engineGap,
    start: startOf(search, formulation),
    cutoff: elsewhere < Infinity ? search.cutoff() : undefined,
    onPoint: (point) => search.offer(point),
    shouldStop(bound) {
      if (bound < Infinity) raise(bound);
      return search.isSettledBy(best);
    },
  });
  if (status === "unbounded") search.isUnbounded = true;
  else if (point && (!search.offer(point) || binaryCount(formulation) > 0)) await polish(search, point);
  raise(bound);
  return best;
}
