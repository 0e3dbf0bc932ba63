import type { Method } from "@io/core-lp/kit";
import { boxCorner, findSides, reachingCorner } from "../corner";
import { isPlainBox } from "../cost-set";
import type { ValueProblem } from "../problem";
import type { ValueDetails } from "../result";
import { Pursuit } from "./pursuit";
import { descend, reachTarget, tryCorner } from "./steps";

// Algorithms 1 and 3 of Ahmed and Guan. Both end in Algorithm 2, which finds only a local minimum, so they prove an
// answer only by meeting the target, on the easy side, or by a corner.

export const cornerFirst: Method<ValueProblem, ValueDetails> = {
  summary: "A heuristic: tests the lower corner of the costs, with an LP for each, and then alternates.",
  async solve(problem, context) {
    const pursuit = new Pursuit(problem, context);
    const { programs } = pursuit;
    await reachTarget(pursuit);
    const { best, bound } = pursuit.standing ?? {};
    const sides = best && bound?.proof !== "easy-side" ? await findSides(programs) : undefined;
    if (sides) await tryCorner(pursuit, await reachingCorner(programs, sides));
    await descend(pursuit, pursuit.above);
    return pursuit.conclude("local");
  },
};

export const alternating: Method<ValueProblem, ValueDetails> = {
  summary: "A heuristic: takes turns at the best plan for the costs and the best costs for the plan.",
  async solve(problem, context) {
    const pursuit = new Pursuit(problem, context);
    const { programs } = pursuit;
    const boxSides = isPlainBox(problem.allowed) ? await findSides(programs) : undefined;
    if (boxSides) await tryCorner(pursuit, boxCorner(programs, boxSides));
    if (!pursuit.isDone) await reachTarget(pursuit);
    await descend(pursuit, pursuit.above);
    // After any progress, the corner cannot be allowed (Proposition 6.2).
    const isStuck = !pursuit.isDone && pursuit.above && pursuit.standing?.best === pursuit.above;
    const sides = isStuck ? await findSides(programs) : undefined;
    if (sides) await tryCorner(pursuit, await reachingCorner(programs, sides));
    return pursuit.conclude("local");
  },
};
