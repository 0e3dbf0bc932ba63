import { type Run, TOLERANCES } from "@io/core-lp/kit";
import { howBreaksLimits } from "../../sites/limits";
import type { Valued } from "../result";
import { type Coverage, valued } from "./coverage";
import { exchangeSites } from "./exchange";
import { NO_SITE, Room } from "./room";

/**
 * A plan near a point of the relaxation: its sites open in descending order while they fit, and exchanges follow.
 * If that misses a least number of sites, the `known` plan stays.
 */
export async function roundOpenings(
  coverage: Coverage,
  known: Valued,
  openings: Float64Array,
  run: Run,
): Promise<Valued> {
  const { limits } = coverage;
  const plan = limits.lower.slice();
  const room = new Room(limits, plan);
  const wanted = [...plan.keys()].filter((site) => !plan[site] && openings[site] > TOLERANCES.feasibility);
  for (const site of wanted.sort((a, b) => openings[b] - openings[a])) {
    if (!room.allows(site, NO_SITE)) continue;
    plan[site] = 1;
    room.moveTo(plan);
  }
  return howBreaksLimits(limits, plan) ? known : exchangeSites(coverage, valued(coverage, plan), run);
}
