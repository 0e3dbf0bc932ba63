import { TOLERANCES } from "@io/core-lp/kit";
import { dualBound, findShortNode, valueOf } from "../network/appraise";
import type { FlowAnswer, FlowContext, Network } from "../network/network";

/** The best flow and the best prices so far, judged by the true gains. */
export class Standing {
  value = -Infinity;
  bound = Infinity;
  answer: FlowAnswer = {};
  readonly #network: Network;
  readonly #context: FlowContext;

  constructor(network: Network, context: FlowContext) {
    this.#network = network;
    this.#context = context;
  }

  /** Keeps and reports whichever is better. A flow counts only if it serves the hard nodes. */
  offer(flow: Float64Array, prices: Float64Array): void {
    const [network, before] = [this.#network, this.answer];
    const value = findShortNode(network, flow, TOLERANCES.noise) === undefined ? valueOf(network, flow) : -Infinity;
    const bound = dualBound(network, prices);
    if (value > this.value) [this.value, this.answer] = [value, { ...this.answer, flow }];
    if (bound < this.bound && bound > -Infinity) [this.bound, this.answer] = [bound, { ...this.answer, prices }];
    if (this.answer !== before) this.#context.report(this.answer);
  }

  isCloseEnough(): boolean {
    return this.value > -Infinity && this.bound < Infinity && this.#context.isCloseEnough(this.value, this.bound);
  }
}
