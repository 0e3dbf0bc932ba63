import type { Hunt } from "./hunt";
import type { Steps } from "./steps";

// An linf ball on a box. Cost never falls as demand rises, so at the distance t the best demand is min(sample + t, top).
// Its gain is convex in t until a customer reaches its top, so only those distances need trying, in one rising flow.

/** Returns the largest gain, or infinity if the run must stop. */
export async function walkBreakpoints(hunt: Hunt, { base, steps }: Steps): Promise<number> {
  const { flow, run } = hunt;
  let [best, most] = [base, -Infinity];
  for (const distance of new Set(Float64Array.from([0, ...steps.map(({ size }) => size)]).sort())) {
    const point = base.slice();
    for (const { customer, size, to } of steps) point[customer] = size <= distance ? to : base[customer] + distance;
    if (run.mustStop() || !flow.serve(point)) return Infinity;
    const gain = flow.cost - hunt.question.charges.radius * distance;
    if (gain > most) [best, most] = [point, gain];
    await run.pause();
  }
  await hunt.climb(best);
  return hunt.gain;
}
