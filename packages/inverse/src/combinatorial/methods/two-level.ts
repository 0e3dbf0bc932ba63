import { DOUBLES, LIMITS, type Method, runCutLoop } from "@io/core-lp/kit";
import { type Change, helpfulLimit, twoLevelChange } from "../../elements/change";
import type { Knowledge } from "../../elements/outcome";
import { alwaysWins, type Rival } from "../../elements/rival";
import type { CombinatorialProblem } from "../problem";
import type { CombinatorialDetails } from "../result";
import { type Cut, LevelMaster } from "./level-master";
import { Search, solvedBy } from "./search";
import { tangentOf } from "./tangent";

// Some optimal change has two levels, and a rival's lead is convex and piecewise linear in them. So a master finds the
// best levels under the cuts so far, a forward solve looks for a rival that wins there, and the tangent of its lead
// becomes a cut. There are finitely many tangents, and no intervals to try.

export async function searchLevels<Value>(
  search: Search<Value>,
  master = new LevelMaster(search.problem),
): Promise<Knowledge<Value>> {
  const { problem, run } = search;
  const { one, add, compare, toNumber, toText, isPositive } = problem.arithmetic;
  const known = new Set<string>();
  const keyOf = ({ constant, dropped, added }: Cut<Value>): string => [constant, dropped, added].map(toText).join();
  let obstacle: Rival | undefined;

  function cutsOf(rival: Rival, change: Change<Value>): Cut<Value>[] {
    const isAtLimit = (element: number): boolean => {
      const limit = helpfulLimit(problem, element);
      return limit !== null && compare(change[element], limit) === 0;
    };
    const cut = { ...tangentOf(problem, rival, isAtLimit), origin: { rival, isAtLimit } };
    if (alwaysWins(problem, rival)) obstacle = rival;
    else if (!isPositive(add(cut.dropped, cut.added))) return [];
    return known.has(keyOf(cut)) && !search.winsClearly(rival, change) ? [] : [cut];
  }

  const end = await runCutLoop<Change<Value>, Cut<Value>>(run, {
    async solveMaster() {
      search.report({ witnesses: master.witnesses, bound: master.size });
      return { status: "optimal", proposal: twoLevelChange(problem, master.levels()), bound: toNumber(master.size) };
    },
    isClosedBy: () => false,
    async separate(change) {
      const winners = await search.winners(change);
      return { cuts: winners?.flatMap((rival) => cutsOf(rival, change)) ?? [], complete: winners !== undefined };
    },
    addCuts(cuts) {
      const fresh = obstacle ? [] : cuts.filter((cut) => !known.has(keyOf(cut)));
      for (const cut of fresh) {
        known.add(keyOf(cut));
        master.add(cut);
      }
      return fresh.length;
    },
  });
  if (obstacle) return { infeasible: true, witnesses: [{ ...obstacle, multiplier: one }] };
  const { witnesses } = master;
  return end.status === "confirmed" ? { change: end.proposal, witnesses } : { witnesses, unfinished: true };
}

function inDoubles<Value>(problem: CombinatorialProblem<Value>): CombinatorialProblem<number> {
  const { toNumber } = problem.arithmetic;
  const [lower, upper] = [problem.lower, problem.upper].map((limits) =>
    limits.map((limit) => (limit === null ? null : toNumber(limit))),
  );
  const costs = problem.costs.map((column) => column.map(toNumber));
  return { ...problem, arithmetic: DOUBLES, costs, weights: problem.weights.map(toNumber), lower, upper };
}

/** Fractions are slow, so a search in doubles picks their first cuts. One exact solve then mostly confirms the levels. */
async function searchExactly<Value>(search: Search<Value>): Promise<Knowledge<Value>> {
  const { problem, run } = search;
  const rough = new Search(inDoubles(problem), run);
  // The inverse of such a weight could overflow.
  if (rough.problem.weights.some((weight) => weight < 1 / LIMITS.magnitude)) return searchLevels(search);
  const [roughMaster, master] = [new LevelMaster(rough.problem), new LevelMaster(problem)];
  await searchLevels(rough, roughMaster);
  search.forwardSolves += rough.forwardSolves;
  for (const origin of roughMaster.deciding)
    master.add({ ...tangentOf(problem, origin.rival, origin.isAtLimit), origin });
  return searchLevels(search, master);
}

export const twoLevel: Method<CombinatorialProblem, CombinatorialDetails> = {
  summary: "Cuts in the plane of two levels: one for the chosen elements, and one for the others.",
  refuses: ({ norm }) => (norm === "l1" ? "needs the norm span or linf, and not l1; use cutting-plane" : undefined),
  solve: solvedBy((search) => (search.problem.arithmetic.isExact ? searchExactly(search) : searchLevels(search))),
};
