import { TOLERANCES } from "@io/core-lp/kit";
import { howBreaksLimits, type Plan, type SiteLimits } from "../../sites/limits";
import { NO_SITE, Room } from "./room";

/** A plan near a point of the relaxation, whose sites open in descending order while they fit. It may not find one. */
export function roundOpenings(limits: SiteLimits, openings: Float64Array): Plan | undefined {
  const plan = limits.lower.slice();
  const room = new Room(limits, plan);
  const wanted = [...plan.keys()].filter((site) => !plan[site] && openings[site] > TOLERANCES.feasibility);
  for (const site of wanted.sort((a, b) => openings[b] - openings[a])) {
    if (!room.allows(site, NO_SITE)) continue;
    plan[site] = 1;
    room.moveTo(plan);
  }
  return howBreaksLimits(limits, plan) ? undefined : plan;
}
