import { type Run, TOLERANCES } from "@io/core-lp/kit";
import { lifted, type Matrix, quadraticAt } from "../moments/frame";
import { Responder } from "../scenarios/responder";
import { ACCURACY } from "../tolerances";
import type { MomentGame, System } from "./system";
import { sizeOfCosts } from "./units";

// A large weight magnifies whatever the tolerance on a rule's rows lets through. So a majorant must also meet the
// definition itself, at some points of the support.

/** Finds the position of a point at which a plan costs more than a majorant, or `null`. A limit gives nothing. */
export function excessFinder(
  game: MomentGame,
  points: readonly Float64Array[],
  run: Run,
): (plan: Float64Array, system: System, majorant: Matrix) => Promise<number | null | undefined> {
  const responder = new Responder(game, run);
  return async (plan, system, majorant) => {
    const unit = sizeOfCosts(system) || TOLERANCES.noise;
    for (const [at, point] of points.entries()) {
      const reply = await responder.respond(plan, point);
      if (!reply) return undefined;
      if ("cause" in reply) return at;
      const excess = reply.cost - quadraticAt(majorant, lifted(game.frame, point));
      if (excess > ACCURACY.guarantee * Math.max(reply.size, unit)) return at;
    }
    return null;
  };
}
