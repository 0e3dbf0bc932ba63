import { nearestPowerOfTwo, type Run, TOLERANCES } from "@io/core-lp/kit";
import type { FlowAnswer, Network } from "../../network/network";
import { solveByTangents } from "../../tangents";
import { rulesOutGains, surplusBound, surplusesOf, withClearingPrices } from "../appraise";
import { firstBuyer, type Market } from "../market";
import type { EdgePool } from "./edge-pool";
import { ceilingsOf, normalize } from "./reduction";

// The least surplus, t = max min (v(i) - c(i))/unit(i), by Newton's method. Each step asks the tangent LP to give every
// buyer a margin above her disagreement utility, or to fall short by as little as it can. Its duals are weights on the
// buyers, which bound t, and the next margin is half that bound. It ends at a flow under which all gain, or at a bound of 0.

const FIRST_MARGIN = 1 / 4;
/** A flow will do if it gives every buyer this share of the margin. */
const ENOUGH = 1 / 4;
/** A step ends when the least shortfall is known to this share. */
const STEP_GAP = 1 / 8;

/** Each good in equal shares along some of its edges. */
function evenSplit({ network }: Market, edges: readonly number[]): Float64Array {
  const { from, supply, capacity } = network;
  const [takers, flow] = [new Int32Array(supply.length), new Float64Array(from.length)];
  for (const edge of edges) takers[from[edge]]++;
  for (const edge of edges) flow[edge] = Math.min(capacity[edge], supply[from[edge]] / takers[from[edge]]);
  return flow;
}

/** What needs no LP: buyers who cannot gain even with everything, or gains for all from equal shares. */
function settleAtOnce(market: Market, pool: EdgePool, ceilings: Float64Array): FlowAnswer | undefined {
  const { network, disagreement, pipes } = market;
  const weights = new Float64Array(network.supply.length);
  const hopeless = ceilings.map((most, buyer) => Number(most <= disagreement[buyer]));
  weights.set(hopeless, firstBuyer(market));
  if (hopeless.includes(1)) return { proven: "infeasible", prices: weights };
  if (pipes) return undefined;
  const flow = evenSplit(market, pool.edges);
  const isGain = (surplus: number, buyer: number): boolean => surplus > ENOUGH * FIRST_MARGIN * disagreement[buyer];
  return surplusesOf(market, flow).every(isGain) ? { flow } : undefined;
}

/** The normalized network, in which each buyer asks for the margin too, and may fall short. */
function withMargins(market: Market, network: Network, units: Float64Array, margin: number): Network {
  const [demand, penalty] = [network.demand.slice(), network.penalty.slice()];
  units.forEach((unit, buyer) => {
    demand[firstBuyer(market) + buyer] += (margin * unit) / nearestPowerOfTwo(unit);
    penalty[firstBuyer(market) + buyer] = 1;
  });
  return { ...network, demand, penalty };
}

/** A flow under which every buyer gains, or prices that rule it out, or neither if a limit comes first. */
export async function findGains(market: Market, pool: EdgePool, run: Run): Promise<FlowAnswer> {
  const { disagreement } = market;
  const ceilings = ceilingsOf(market);
  const settled = settleAtOnce(market, pool, ceilings);
  if (settled) return settled;

  const first = firstBuyer(market);
  const units = ceilings.map((most, buyer) => Math.max(disagreement[buyer], most / (2 * ceilings.length)));
  for (let margin = FIRST_MARGIN; !run.mustStop(); ) {
    const { network, restore } = normalize(market, pool.edges, units);
    const relaxed = withMargins(market, network, units, margin);
    let start: Float64Array | undefined;
    const answer = await solveByTangents(relaxed, {
      run,
      isCloseEnough: (value, bound) => start !== undefined || bound - value <= -STEP_GAP * bound,
      report(found) {
        const { flow } = restore(found);
        const isEnough = (surplus: number, buyer: number): boolean => surplus >= ENOUGH * margin * units[buyer];
        if (flow && surplusesOf(market, flow).every(isEnough)) start = flow;
      },
    });
    if (start) return { flow: start };
    const duals = restore(answer).prices;
    if (!duals) break;
    const prices = withClearingPrices(market, duals);
    if (rulesOutGains(market, prices, TOLERANCES.noise)) return { proven: "infeasible", prices };
    const weight = units.reduce((sum, unit, buyer) => sum + unit * prices[first + buyer], 0);
    const next = Math.min(margin, surplusBound(market, prices) / weight / 2);
    if (!pool.admit(duals) && !(next < margin)) break;
    if (next < margin) margin = next;
  }
  return { unfinished: true };
}
