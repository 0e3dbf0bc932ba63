import type { Method } from "@io/core-lp/kit";
import { boxCorner, findSides, reachingCorner } from "../corner";
import { anchorOf, isAllowed } from "../cost-set";
import type { ValueProblem } from "../problem";
import type { ValueDetails } from "../result";
import { tryBallVertices } from "./ball-vertices";
import { lessenChanges } from "./least-change";
import { Pursuit } from "./pursuit";
import { searchFaces } from "./rays";
import { descend, pushUp, reachTarget, tryCorner } from "./steps";
import { searchTree } from "./tree";

// Alternates as Algorithm 3 does, but from the model's own costs where they are allowed: that spares the program (10).
// Then come the proofs, from the cheapest to the tree that always ends in one.

async function start(pursuit: Pursuit): Promise<void> {
  const { allowed } = pursuit.problem;
  const anchor = anchorOf(allowed);
  const valued = isAllowed(allowed, anchor) ? await pursuit.offer(anchor) : undefined;
  if (!pursuit.isDone && !pursuit.above) await (valued ? pushUp : reachTarget)(pursuit);
}

async function pushDown(pursuit: Pursuit): Promise<void> {
  const { programs } = pursuit;
  await descend(pursuit, pursuit.above);
  const sides = pursuit.isDone ? undefined : await findSides(programs);
  const corner = sides && boxCorner(programs, sides);
  const isEndless = corner && !(await tryCorner(pursuit, corner));
  if (!pursuit.isDone) await tryBallVertices(pursuit);
  if (isEndless && !pursuit.isDone) await searchFaces(pursuit, corner);
  if (sides && !pursuit.isDone) await tryCorner(pursuit, await reachingCorner(programs, sides));
  if (!pursuit.isDone) await searchTree(pursuit);
}

export const globalSearch: Method<ValueProblem, ValueDetails> = {
  summary: "Alternates, and where that leaves no proof, branches on which constraints are tight.",
  async solve(problem, context) {
    const pursuit = new Pursuit(problem, context);
    await start(pursuit);
    if (pursuit.above) await pushDown(pursuit);
    await lessenChanges(pursuit);
    return pursuit.conclude("exact");
  },
};
