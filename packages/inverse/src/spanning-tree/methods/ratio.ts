import { DOUBLES, type Method } from "@io/core-lp/kit";
import { type Change, costsAfter, forcedChange, mirrored, sizeOf, twoLevelChange } from "../../elements/change";
import { leastSize } from "../../elements/least-size";
import { type Witness, wins } from "../../elements/rival";
import { swap, type TreeProblem } from "../problem";
import type { TreeDetails } from "../result";
import { repairedBy } from "./repair";

// At the level t, tree edges change by max(-t/w, lower) and the others by min(t/w, upper), which is the best that a
// change of size t can do. Starting from the least level that the limits allow, t rises until the swap that wins by
// most ties, until none wins. Without limits the answer is the largest (c(i) - c(j)) / (1/w(i) + 1/w(j)), or 0.

function strongestSwap(problem: TreeProblem, change: Change<number>): Witness<number> | undefined {
  const costs = costsAfter(problem, change);
  let [strongest, most]: [Witness<number> | undefined, number] = [undefined, 0];
  for (const [edge, dearest] of problem.forest.dearestOnPaths(costs).entries()) {
    const lead = dearest < 0 ? 0 : costs[dearest] - costs[edge];
    if (lead > most && wins(problem, swap(dearest, edge), change)) [strongest, most] = [swap(dearest, edge), lead];
  }
  return strongest;
}

export const ratio: Method<TreeProblem, TreeDetails> = {
  summary: "For `linf`: raises the largest change until the swap that wins by most ties, and repeats.",
  refuses: ({ norm }) => (norm === "linf" ? undefined : `needs the norm linf, and not ${norm}; leave the method out`),
  solve: repairedBy(async (problem, repair, run) => {
    let level = sizeOf(problem, forcedChange(problem));
    let witnesses: Witness<number>[] = [];
    for (; !run.mustStop(); run.iterations++) {
      const change = twoLevelChange(problem, mirrored(DOUBLES, level));
      const rival = strongestSwap(problem, change);
      const next = rival && leastSize(problem, [rival]);
      // Only rounding can keep the level from rising, and the repair makes up for that.
      if (!rival || !next || next <= level) return { change: repair.apply(change), witnesses };
      [level, witnesses] = [next, [rival]];
      await run.pause();
    }
    return { witnesses, unfinished: true };
  }),
};
