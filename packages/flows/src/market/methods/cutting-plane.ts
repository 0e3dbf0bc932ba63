import type { Method, Run } from "@io/core-lp/kit";
import { linearGain } from "../../network/gains";
import type { FlowAnswer, Gain } from "../../network/network";
import { solveByTangents } from "../../tangents";
import { pricesImpliedBy, surplusesOf, withClearingPrices } from "../appraise";
import { firstBuyer, isLinear, type Market } from "../market";
import type { MarketDetails } from "../result";
import { type EdgePool, guessPrices } from "./edge-pool";
import { type Logarithm, type Outlet, reduce } from "./reduction";
import { fromFeasibleStart, type Standing } from "./standing";

// The tangent LP on the reduction. Each logarithm lies below its tangents, so the LP is a relaxation, and its duals are
// prices.
//
// Where the logarithms are the only curves, their tangents become parallel edges to the sink, one for
// each piece of their envelope, so that the LP has only the rows of its nodes, however many tangents there are. Each
// round lays them anew, closest around the surplus m/p that a buyer's last price p implies, brings in the edges that
// price out, and tries the rounding.

/** The distance from the middle tangent to the next, in the logarithm of the surplus: at first, and at the least. */
const [WIDEST, NARROWEST] = [0.03, 1e-11];
/** The next width is this share of the buyer's last move, but no less than `FASTEST` times her last width. */
const [SHARE_OF_MOVE, FASTEST] = [1 / 8, 1 / 8];
/** The other tangents lie these many widths away, as far as `REACH`. */
const RUNGS = [1, 2, 4, 8, 16, 48, 192, 1536, 5e4, 5e6, 5e9];
const REACH = 4;
/** Rounds without a new edge, a better allocation or a better bound, after which the method gives up. */
const MOST_IDLE_ROUNDS = 12;

/** The pieces of the least of some tangents. Those at a and b meet at log(b/a)/(1/a - 1/b). */
function tangentPieces({ weight, center, room }: Logarithm, width: number): Outlet[] {
  const offsets = [...RUNGS.map((rung) => rung * width).filter((offset) => offset < REACH), REACH];
  const logs = [...offsets.map((offset) => -offset).reverse(), 0, ...offsets];
  let start = 0;
  return logs.flatMap((log, index) => {
    const [point, step] = [center * Math.exp(log), (logs.at(index + 1) ?? Infinity) - log];
    const end = Math.min(room, (point * step) / -Math.expm1(-step));
    const capacity = end - start;
    start = end;
    return capacity > 0 ? [{ gain: linearGain(weight / point), capacity }] : [];
  });
}

async function solveInPieces(market: Market, standing: Standing, pool: EdgePool, run: Run): Promise<void> {
  const surplusesAt = (prices: Float64Array): Float64Array =>
    market.budget.map((money, buyer) => money / prices[firstBuyer(market) + buyer]);
  let expected = isLinear(market) ? surplusesAt(guessPrices(market)) : surplusesOf(market, standing.flow);
  let widths = expected.map(() => WIDEST);
  for (let idleRounds = 0; idleRounds < MOST_IDLE_ROUNDS; ) {
    const { network, restore } = reduce(market, pool.edges, expected, (term) =>
      tangentPieces(term, widths[term.buyer]),
    );
    const answer = restore(await solveByTangents(network, { run, isCloseEnough: () => true, report: () => {} }));
    const { value, bound } = standing;
    standing.offer(answer);
    if (!answer.prices || standing.isDone() || run.mustStop()) return;
    idleRounds = pool.admit(answer.prices) || standing.bound < bound || standing.value > value ? 0 : idleRounds + 1;
    // A price that the LP cannot tell from 0 says only that the surplus is larger.
    const next = surplusesAt(answer.prices).map((surplus, buyer) =>
      surplus < Infinity ? surplus : expected[buyer] * Math.exp(REACH),
    );
    widths = widths.map((width, buyer) => {
      const move = Math.abs(Math.log(next[buyer] / expected[buyer]));
      return Math.min(WIDEST, Math.max(NARROWEST, FASTEST * width, SHARE_OF_MOVE * move));
    });
    expected = next;
  }
}

async function solveCurved(market: Market, standing: Standing, pool: EdgePool, run: Run): Promise<void> {
  const { network, restore } = reduce(market, pool.edges, surplusesOf(market, standing.flow));
  const report = (answer: FlowAnswer): void => standing.offer(restore(answer));
  report(await solveByTangents(network, { run, isCloseEnough: () => standing.isDone(), report }));
  if (standing.isDone() || market.pipes || run.mustStop()) return;
  // The engine's tolerances have stopped the tangents. The prices that the allocation implies may still be better.
  standing.offer({ prices: withClearingPrices(market, pricesImpliedBy(market, standing.flow)) });
}

const isStraight = (gain: Gain): boolean => gain.factor !== undefined || gain.lines !== undefined;

export const cuttingPlane: Method<Market, MarketDetails> = {
  summary:
    "An LP in which tangents stand for the logarithms and curves. A linear market's edges join it as they price out.",
  solve: fromFeasibleStart((market, standing, { run }, pool) =>
    (market.network.gains.every(isStraight) ? solveInPieces : solveCurved)(market, standing, pool, run),
  ),
};
