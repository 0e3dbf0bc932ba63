import { hasIntegers, type Solution, type SolveRequest } from "@io/core-lp/kit";
import { freeFailuresAt } from "./failures";
import { solveFormulation } from "./formulation";
import { type Restriction, restrict } from "./restriction";
import type { Search } from "./search";

/** The margins by which a plan is moved inward if the engine's tolerances have left it unsafe. */
const MARGINS = [1e-11, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4];

/** Solves a restriction and offers its plan, with a margin if it needs one. */
export async function tryRestriction(
  search: Search,
  restriction: Restriction,
  request?: SolveRequest,
): Promise<Solution> {
  const solution = await solveFormulation(search, restrict(search, restriction), {
    ...request,
    onPoint: (point) => search.offer(point),
  });
  const { status, point } = solution;
  if (status === "unbounded") search.isUnbounded = true;
  else if (point && !search.offer(point)) {
    for (const margin of MARGINS) {
      const safer = await solveFormulation(search, restrict(search, { ...restriction, integersOf: point, margin }));
      if (!safer.point || search.offer(safer.point)) break;
    }
  }
  return solution;
}

/** Solves again with a point's integers and failures, which takes out what a big-M has let through. */
export async function polish(search: Search, point: Float64Array): Promise<void> {
  await tryRestriction(search, { failures: freeFailuresAt(search.shape, point), integersOf: point });
}

/** What a first plan may take: among integer variables it need not be the best of its sort. */
const START = { gap: 0.01, shareOfTime: 0.3, secondsOnceFound: 1 };

/** The plan of `cvar`, as a start for an exact method. */
export async function findStart(search: Search): Promise<void> {
  const { run } = search;
  const enough = run.seconds() + START.secondsOnceFound;
  const shouldStop = (): boolean => search.plan !== null && run.seconds() > enough;
  const seconds = hasIntegers(search.shape.certain) ? START.shareOfTime * run.secondsLeft() : undefined;
  await tryRestriction(search, {}, { gap: START.gap, seconds, shouldStop });
}
