import { type Box, dot, ProgramBuilder, type Run } from "@io/core-lp/kit";
import { keepPairs } from "../../../sites/pairs";
import { addShipping } from "../../../supply/shipping";
import { sharesAt, unitCosts } from "../../shares/shares";
import type { Best } from "../best";
import type { Market } from "./market";

// Model (1) as a MILP, on the plans and the lanes that are not ruled out.

interface Remainder extends Box {
  /** By lane, whether it stays. */
  readonly lanes: Uint8Array;
  /** Only what costs less than this is wanted. */
  readonly cutoff: number;
  /** Hears each bound on the way. */
  onBound(bound: number): void;
}

/** Offers each better answer, and returns a bound on the remainder. */
export async function solveRemainder(market: Market, remainder: Remainder, best: Best, run: Run): Promise<number> {
  const { network, demand, singleSource: whole } = market;
  const { lower, upper, cutoff } = remainder;
  const limits = { ...network.limits, lower, upper };
  const part = { ...network, limits, lanes: keepPairs(network.lanes, (lane) => remainder.lanes[lane] === 1) };
  const kept = [...remainder.lanes.keys()].filter((lane) => remainder.lanes[lane]);
  const builder = new ProgramBuilder(limits);
  const shipping = addShipping(builder, part, demand, { weight: 1, whole });
  const columns = new Int32Array(remainder.lanes.length).fill(-1);
  for (const [place, lane] of kept.entries()) columns[lane] = shipping.shares[place];

  const solver = await run.open(builder.build());
  const { bound } = await solver.solve({
    gap: best.gap / 2,
    cutoff,
    onPoint(point) {
      const [plan, shares] = [point.slice(0, lower.length), sharesAt(network, { ...shipping, shares: columns }, point)];
      best.offer({ plan, shares, cost: dot(limits.costs, plan) + dot(unitCosts(network, shares), demand) });
    },
    shouldStop(proven) {
      remainder.onBound(proven);
      return false;
    },
  });
  solver.close();
  return bound;
}
