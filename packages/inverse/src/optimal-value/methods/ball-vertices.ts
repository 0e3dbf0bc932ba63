import { reducedCosts } from "@io/core-lp/kit";
import { anchorOf, cleanCosts, distanceFromCenter, isAllowed } from "../cost-set";
import type { Pursuit } from "./pursuit";

// The value is concave, so over a ball in l1 it is least at a vertex, where one cost has moved by the whole radius.
// That bounds it over the allowed costs, and is the answer if that vertex is allowed. A move that the bounds rule out,
// or that cannot lower the value, is left out. So is one that a variable at 0 absorbs in its reduced cost.

export async function tryBallVertices(pursuit: Pursuit): Promise<void> {
  const { model, allowed, target } = pursuit.problem;
  if (allowed.ball?.norm !== "l1") return;
  const anchor = anchorOf(allowed);
  const reach = allowed.ball.radius - distanceFromCenter(allowed, anchor);
  const start = await pursuit.programs.value(anchor);
  if (!start) return;
  const reduced = reducedCosts(model, anchor, start.multipliers);
  const matters = (column: number, direction: number): boolean =>
    start.plan[column] !== 0 || -direction * reduced[column] < reach;
  const moves = [...anchor.entries()].flatMap(([column, cost]) => [
    ...(allowed.lower[column] < cost && model.upper[column] > 0 && matters(column, -1)
      ? [{ column, to: cost - reach }]
      : []),
    ...(allowed.upper[column] > cost && model.lower[column] < 0 && matters(column, 1)
      ? [{ column, to: cost + reach }]
      : []),
  ]);
  let least = start.value;
  for (const { column, to } of moves) {
    if (least <= target || pursuit.isDone) return;
    const vertex = anchor.with(column, to);
    const valued = await (isAllowed(allowed, vertex)
      ? pursuit.offer(cleanCosts(allowed, vertex))
      : pursuit.programs.value(vertex));
    least = Math.min(least, valued?.value ?? -Infinity);
  }
  pursuit.raiseBound({ distance: least - target, proof: "search" });
}
