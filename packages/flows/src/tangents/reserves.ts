import { isSameVector } from "@io/core-lp/kit";
import { excessesOf } from "../network/appraise";
import type { Network } from "../network/network";
import type { Proposal } from "./program";

/** A reserve is this many times the shortfall. */
const MARGIN = 4;
/** In the LP's units: the shortfalls that get a reserve, and the least reserve that the engine heeds. */
const [NEGLIGIBLE, NEARLY_SERVED, LEAST] = [2 ** -34, 1, 2 ** -18];

/**
 * An LP serves a node to the last drop even where flow is free, and its arrivals are overstated, so tangents alone
 * would leave that node a little short forever. A node with the price 0 is therefore asked for more than it needs.
 */
export class Reserves {
  /** By node, in its unit. */
  amounts: Float64Array;
  readonly #network: Network;
  readonly #units: Float64Array;
  #isGivenUp = false;

  constructor(network: Network, units: Float64Array) {
    [this.#network, this.#units] = [network, units];
    this.amounts = new Float64Array(units.length);
  }

  /** Says whether any has changed. */
  update({ flow, prices }: Proposal): boolean {
    if (this.#isGivenUp) return false;
    const excess = excessesOf(this.#network, flow);
    return this.#set(
      this.amounts.map((amount, node) => {
        const short = -excess[node] / this.#units[node];
        if (prices[node] > 0) return 0;
        return short > NEGLIGIBLE && short < NEARLY_SERVED ? Math.max(amount, MARGIN * short, LEAST) : amount;
      }),
    );
  }

  /** Drops all reserves for good, and says whether there were any. */
  giveUp(): boolean {
    if (this.#isGivenUp) return false;
    this.#isGivenUp = true;
    return this.#set(this.amounts.map(() => 0));
  }

  /** Once they are given up: lets nodes fall short by what rounding has cost them. Says whether that is new. */
  forgive(shortfalls: Float64Array): boolean {
    return this.amounts.every((amount) => amount === 0) && this.#set(shortfalls.map((amount) => -amount));
  }

  #set(amounts: Float64Array): boolean {
    const isNew = !isSameVector(amounts, this.amounts);
    this.amounts = amounts;
    return isNew;
  }
}
