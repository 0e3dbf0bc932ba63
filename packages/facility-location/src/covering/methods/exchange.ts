import { multiply, type Run, TOLERANCES, transpose } from "@io/core-lp/kit";
import type { Plan } from "../../sites/limits";
import type { Valued } from "../result";
import { type Coverage, coveredAt, sharesAt, valued, weighGroups } from "./coverage";
import { NO_SITE, Room } from "./room";

// Local search: open a site, close one, or do both at once. With each scenario's utility replaced by its tangent, a
// move's gain is a sum of weights of groups. By concavity the true gain is no larger, so only a move that gains on the
// tangents is worth evaluating.

interface Move {
  readonly opened: number;
  readonly closed: number;
  readonly promise: number;
}

/** Where the tangents mislead, as near a peak, the search gives up after this many moves in a row. */
const MOST_TRIES = 30;

function moved(plan: Plan, { opened, closed }: Omit<Move, "promise">): Plan {
  return plan.map((opening, site) => (site === opened ? 1 : site === closed ? 0 : opening));
}

/** For each site that could close, and for none, the most promising move that the limits allow. */
function promisingMoves(coverage: Coverage, groupsBySite: Coverage["groups"], room: Room, plan: Plan): Move[] {
  const { groups, utility } = coverage;
  const loads = multiply(groups, plan);
  const slopes = coveredAt(coverage, sharesAt(coverage, plan)).map((covered) => {
    const slope = utility.slope(covered);
    return Number.isFinite(slope) ? slope : 0;
  });
  const weights = weighGroups(coverage, slopes);
  const gains = multiply(
    groupsBySite,
    weights.map((weight, group) => (loads[group] === 0 ? weight : 0)),
  );
  return [NO_SITE, ...plan.keys()].flatMap((closed) => {
    if (closed !== NO_SITE && !plan[closed]) return [];
    const promises = gains.slice();
    let loss = 0;
    for (let entry = groupsBySite.starts[closed]; entry < groupsBySite.starts[closed + 1]; entry++) {
      const group = groupsBySite.indices[entry];
      if (loads[group] !== 1) continue;
      loss += weights[group];
      for (let own = groups.starts[group]; own < groups.starts[group + 1]; own++)
        promises[groups.indices[own]] += weights[group];
    }
    let best: Move | undefined;
    for (let opened = NO_SITE; opened < plan.length; opened++) {
      const promise = (opened === NO_SITE ? 0 : promises[opened]) - loss;
      if (promise > (best?.promise ?? 0) && !plan[opened] && room.allows(opened, closed))
        best = { opened, closed, promise };
    }
    return best ?? [];
  });
}

/** Makes moves that gain until it finds none. */
export async function exchangeSites(coverage: Coverage, start: Valued, run: Run): Promise<Valued> {
  const groupsBySite = transpose(coverage.groups, start.plan.length);
  const room = new Room(coverage.limits, start.plan);
  function improve({ plan, value }: Valued): Valued | undefined {
    room.moveTo(plan);
    const moves = promisingMoves(coverage, groupsBySite, room, plan).sort((a, b) => b.promise - a.promise);
    for (const move of moves.slice(0, MOST_TRIES)) {
      const next = valued(coverage, moved(plan, move));
      if (next.value > value + TOLERANCES.arithmetic * Math.abs(value)) return next;
    }
    return undefined;
  }
  let best = start;
  while (!run.mustStop()) {
    await run.pause();
    const next = improve(best);
    if (!next) break;
    best = next;
  }
  return best;
}

/** Closes the sites that cover no demand of their own, the dearest first, as far as the limits allow. */
export function closeIdleSites(coverage: Coverage, { plan: given, value }: Valued): Valued {
  const { groups, limits } = coverage;
  const plan = given.slice();
  const { starts, indices } = transpose(groups, plan.length);
  const [loads, demands, room] = [multiply(groups, plan), weighGroups(coverage), new Room(limits, plan)];
  const open = [...plan.keys()].filter((site) => plan[site]);
  for (const site of open.sort((a, b) => limits.costs[b] - limits.costs[a] || b - a)) {
    const own = indices.subarray(starts[site], starts[site + 1]);
    if (own.some((group) => loads[group] === 1 && demands[group] > 0) || !room.allows(NO_SITE, site)) continue;
    for (const group of own) loads[group]--;
    plan[site] = 0;
    room.moveTo(plan);
  }
  return { plan, value };
}
