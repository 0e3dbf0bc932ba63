import { count, LIMITS } from "@io/core-lp/kit";
import { affineSize, buildAffineModel, valueAffinely } from "../approximations/affine";
import { refuseShares } from "./adaptive";
import { Best } from "./best";
import type { Algorithm } from "./method";

export const affine: Algorithm = {
  summary: "Makes shipments affine in demand, with a rule for each sample. Its objective is an upper bound.",
  approximates: "ceiling",
  needsIdleSites: true,
  refuses(problem) {
    const { set, support } = problem.demand;
    if (!set.ball || support.type === "finite")
      return refuseShares(problem) ?? "needs a Wasserstein ball on a range of demands; leave `method` out";
    const size = affineSize(problem, set.ball, support);
    const isLarge = size > LIMITS.nonzeros;
    return (
      refuseShares(problem) ??
      (isLarge
        ? `would have ${count(size, "nonzero")}, past the limit of ${count(LIMITS.nonzeros, "nonzero")}; leave \`method\` out`
        : undefined)
    );
  },
  async search(problem, { run, gap, report }) {
    const best = new Best(gap, report);
    const program = await buildAffineModel(problem, run);
    if (!program) return best.end();
    const solver = await run.open(program);
    const { bound } = await solver.solve({
      gap: gap / 2,
      onPoint: (point, cost) => best.offer({ plan: point.slice(0, problem.network.capacities.length), cost }),
    });
    solver.close();
    // A MILP that ends within its gap may hold rules that are not the best for its plan.
    const plan = best.best?.plan;
    if (plan) best.offer({ plan, cost: (await valueAffinely(problem, plan, run)) ?? Infinity });
    const { support } = problem.demand;
    // On a box, the shares that serve the top corner are affine rules that serve every demand.
    if (bound === Infinity && support.type === "convex" && support.region.rowLower.length > 0) {
      run.warn("No plan can serve the support by affine rules. An exact method may still find one.");
      return { best: undefined, bound: 0, status: "closed" };
    }
    best.raise(bound);
    return best.end();
  },
};
