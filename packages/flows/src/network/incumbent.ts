import { TOLERANCES } from "@io/core-lp/kit";
import { dualBound, findShortNode, flowValue } from "./appraise";
import { trimFlow } from "./mend";
import type { FlowAnswer, FlowContext, Network } from "./network";

/** The best flow and the best prices so far. */
export class Incumbent {
  value = -Infinity;
  bound = Infinity;
  readonly #network: Network;
  #flow: Float64Array | undefined;
  #prices: Float64Array | undefined;

  constructor(network: Network) {
    this.#network = network;
    // Penalties are never negative.
    if (network.sink === undefined) this.offerPrices(new Float64Array(network.supply.length));
  }

  get answer(): FlowAnswer {
    return { flow: this.#flow, prices: this.#prices, value: this.value, bound: this.bound };
  }

  /** Whether there are a flow and prices, and the method may stop at them. */
  isClosed(context: FlowContext): boolean {
    return Number.isFinite(this.bound - this.value) && context.isCloseEnough(this.value, this.bound);
  }

  /** Takes a flow, trimmed if need be, if it is better and leaves no hard node short by more than a share. */
  offerFlow(given: Float64Array, share: number = TOLERANCES.noise): void {
    const serves = (flow: Float64Array): boolean => findShortNode(this.#network, flow, share) === undefined;
    const flow = serves(given) ? given : trimFlow(this.#network, given);
    if (flow !== given && !serves(flow)) return;
    const value = flowValue(this.#network, flow);
    if (value > this.value) [this.#flow, this.value] = [flow, value];
  }

  offerPrices(prices: Float64Array): void {
    const bound = dualBound(this.#network, prices);
    if (bound <= this.bound && Number.isFinite(bound)) [this.#prices, this.bound] = [prices, bound];
  }
}
