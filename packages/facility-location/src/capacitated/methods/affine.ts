import { count, LIMITS, relativeGap, TOLERANCES } from "@io/core-lp/kit";
import { affineSize, buildAffineModel, valueAffinely } from "../approximations/affine";
import type { CapacitatedProblem } from "../problem";
import { reachesTop, settingsFor } from "../shares/model";
import { refuseShares } from "./adaptive";
import { Best } from "./best";
import { solveShares } from "./fixed-shares";
import type { Algorithm } from "./method";

// The affine approximation as one MILP. Fixed shares are affine rules too, so the best of those is its first answer.

function refuseRules(problem: CapacitatedProblem): string | undefined {
  const { set, support } = problem.demand;
  if (!set.ball || support.type === "finite")
    return "needs a Wasserstein ball on a range of demands; leave `method` out";
  if (affineSize(problem, set.ball, support) <= LIMITS.nonzeros) return undefined;
  return `would pass the limit of ${count(LIMITS.nonzeros, "nonzero")}, with a slope for each sample, lane and customer; leave \`method\` out`;
}

export const affine: Algorithm = {
  summary: "Makes shipments affine in demand, with a rule for each sample. Its objective is an upper bound.",
  approximates: "ceiling",
  needsIdleSites: true,
  refuses: (problem) => refuseShares(problem) ?? refuseRules(problem),
  async search(problem, context) {
    const { run, gap, report } = context;
    const best = new Best(gap, report);
    const fixed = await solveShares(problem, { ...context, report: () => undefined });
    if (fixed.best) best.offer({ plan: fixed.best.plan, cost: fixed.best.cost });
    // On a box, any plan that can serve the top corner can serve every demand in the same shares.
    else if (fixed.status === "infeasible" && reachesTop(problem)) return fixed;
    const program = await buildAffineModel(problem, run);
    if (!program) return best.end();
    const solver = await run.open(program, settingsFor(problem.network));
    const { bound } = await solver.solve({
      gap: gap / 2,
      cutoff: best.cost,
      onPoint: (point, cost) => best.offer({ plan: point.slice(0, problem.network.capacities.length), cost }),
    });
    solver.close();
    if (bound === Infinity) {
      run.warn("No plan can serve the support by affine rules. An exact method may still find one.");
      return { best: undefined, bound: 0, status: "closed" };
    }
    // A MILP that ends within a wide gap may hold rules that are not the best for its plan.
    const plan = relativeGap(best.cost, bound) > TOLERANCES.agreement / 2 && best.best?.plan;
    const value = plan ? await valueAffinely(problem, plan, run) : best.cost;
    if (plan && value !== undefined) best.offer({ plan, cost: value });
    if (value !== undefined) best.raise(bound);
    return best.end();
  },
};
