import type { Method } from "@io/core-lp/kit";
import { withBestBuys } from "../appraise";
import { firstBuyer, isLinear, type LinearMarket, type Market } from "../market";
import type { MarketDetails } from "../result";
import { fromFeasibleStart } from "./standing";

// Proportional response, for linear Fisher markets. A good is shared in proportion to the bids b on it:
//
//   x(i, j) = supply(j)·b(i, j)/Σ b(k, j),     and then     b(i, j) = m(i)·u(i, j)·x(i, j)/v(i).

/** Rounding costs as much as tens of rounds, so it is tried whenever their number has grown by this factor. */
const [FIRST_TRY, TRY_GROWTH] = [16, 1.25];
/** A bid stays above this share of its budget, since it could never return from 0, and tiny doubles are slow. */
const LEAST_BID = 1e-100;
/** A tie that is closer than about 1e-6 can outlast any number of rounds. */
const MOST_ROUNDS = 2_000_000;
/** The edges that are visited between two looks at the clock. */
const EDGES_PER_LOOK = 1_000_000;

class Bids {
  readonly #market: LinearMarket;
  readonly #bids: Float64Array;
  /** By node. */
  readonly #budgets: Float64Array;
  readonly #sums: Float64Array;
  readonly #factors: Float64Array;

  constructor(market: LinearMarket) {
    const { from, to, supply } = market.network;
    this.#market = market;
    [this.#budgets, this.#sums, this.#factors] = [0, 1, 2].map(() => new Float64Array(supply.length));
    this.#budgets.set(market.budget, firstBuyer(market));
    const valued = new Int32Array(supply.length);
    for (const node of to) valued[node]++;
    this.#bids = Float64Array.from(to, (node) => this.#budgets[node] / valued[node]);
    for (const [edge, bid] of this.#bids.entries()) this.#sums[from[edge]] += bid;
  }

  /** One round. `sums` holds each good's bids and each buyer's utility. */
  respond(): void {
    const { from, to, supply } = this.#market.network;
    const [rates, first] = [this.#market.rates, firstBuyer(this.#market)];
    const [bids, budgets, sums, factors] = [this.#bids, this.#budgets, this.#sums, this.#factors];
    for (let good = 0; good < first; good++) factors[good] = supply[good] / sums[good];
    sums.fill(0);
    for (let edge = 0; edge < bids.length; edge++) {
      bids[edge] *= factors[from[edge]] * rates[edge];
      sums[to[edge]] += bids[edge];
    }
    for (let node = first; node < sums.length; node++) factors[node] = budgets[node] / sums[node];
    for (let edge = 0; edge < bids.length; edge++) {
      bids[edge] = bids[edge] * factors[to[edge]] + LEAST_BID * budgets[to[edge]];
      sums[from[edge]] += bids[edge];
    }
  }

  answer(): { flow: Float64Array; prices: Float64Array } {
    const { from, supply } = this.#market.network;
    const prices = this.#sums.map((money, node) => (supply[node] > 0 ? money / supply[node] : 0));
    return {
      flow: this.#bids.map((bid, edge) => bid / prices[from[edge]]),
      prices: withBestBuys(this.#market, prices),
    };
  }
}

export const proportionalResponse: Method<Market, MarketDetails> = {
  summary: "The baseline for linear Fisher markets: each buyer bids again, in proportion to what each good gave her.",
  refuses(market) {
    if (!isLinear(market)) return "needs utilities that are all numbers; use cutting-plane";
    return market.disagreement.some(Boolean) ? "cannot handle a disagreement utility; use cutting-plane" : undefined;
  },
  solve: fromFeasibleStart(async (market, standing, { run }) => {
    if (!isLinear(market)) return;
    const bids = new Bids(market);
    const roundsPerLook = Math.ceil(EDGES_PER_LOOK / market.rates.length);
    for (let [round, nextTry] = [1, FIRST_TRY]; round <= MOST_ROUNDS; round++) {
      bids.respond();
      run.iterations++;
      if (round < nextTry && round % roundsPerLook !== 0) continue;
      await run.pause();
      if (round >= nextTry || run.mustStop()) {
        standing.offer(bids.answer());
        nextTry = TRY_GROWTH * round;
      }
      if (standing.isDone() || run.mustStop()) return;
    }
  }),
};
