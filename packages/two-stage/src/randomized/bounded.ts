import {
  createRandom,
  isRecessionRay,
  largestMagnitude,
  type Model,
  mayBeUnbounded,
  type Program,
  quote,
  type Run,
  recessionCone,
  relaxation,
  type Solution,
  TOLERANCES,
  unsupported,
} from "@io/core-lp/kit";

async function solveOnce(program: Program, run: Run): Promise<Solution> {
  const solver = await run.open(program);
  try {
    return await solver.solve();
  } finally {
    solver.close();
  }
}

/**
 * Refuses a first stage whose plans go on forever in some direction. No such direction is at right angles to a random
 * vector, so it is enough to push along that vector and against it. A first stage without plans is not refused.
 */
export async function requireBoundedPlans(first: Model, run: Run): Promise<void> {
  if (!mayBeUnbounded(first)) return;
  const random = createRandom(0);
  const push = first.upper.map((upper) => (upper === Infinity ? -1 : 1) * random.uniform(1, 2));
  for (const costs of [push, push.map((cost) => -cost)]) {
    const { point: ray, objective } = await solveOnce(recessionCone(first, costs), run);
    if (!ray || objective > -TOLERANCES.feasibility || !isRecessionRay(first, ray)) continue;
    const { point } = await solveOnce({ ...relaxation(first), costs: costs.map(() => 0) }, run);
    if (!point) return;
    const length = largestMagnitude(ray);
    const column = ray.findIndex((step) => Math.abs(step) === length);
    const [name, side] = [quote(first.variableNames[column]), ray[column] > 0 ? "an `upper`" : "a `lower`"];
    throw unsupported(`the plans must be bounded, but nothing limits ${name}; give it ${side} bound`, {
      key: "firstStage",
    });
  }
}
