import { excessesOf } from "../network/appraise";
import { priceCeilings } from "../network/mend";
import type { Network } from "../network/network";
import { Parabolas } from "./parabolas";

/** A curved edge starts at this share of its likely range. */
const FIRST_SHARE = 1 / 4;

/**
 * Primal-dual gradient steps on Σ price·excess, with the diagonal step sizes of Pock and Chambolle: each flow moves
 * toward its profit, and each price against its node's excess. The gains are replaced by parabolas.
 */
export class Descent {
  readonly flow: Float64Array;
  readonly parabolas: Parabolas;
  readonly #network: Network;
  readonly #units: Float64Array;
  readonly #ceiling: Float64Array;
  readonly #prices: Float64Array;
  /** What a node's unit is typically worth. It balances the steps of the flows against those of the prices. */
  readonly #worth: number;
  readonly #flowSteps: Float64Array;
  readonly #priceSteps: Float64Array;

  constructor(network: Network, units: Float64Array, likely: Float64Array) {
    const { gains, lower, sink } = network;
    const ceiling = priceCeilings(network);
    const worths = ceiling.map((price, node) => price * units[node]).filter(Number.isFinite);
    const worth = worths.sort().at(worths.length >> 1) ?? 1;
    [this.#network, this.#units, this.#ceiling, this.#worth] = [network, units, ceiling, worth];
    this.#prices = ceiling.map((most, node) => (node === sink ? most : Math.min(most, worth / units[node])));
    this.flow = lower.map((least, edge) =>
      gains[edge].lines ? Math.max(least, Math.min(0, likely[edge])) : least + FIRST_SHARE * (likely[edge] - least),
    );
    this.parabolas = new Parabolas(network, likely);
    [this.#flowSteps, this.#priceSteps] = [new Float64Array(lower.length), new Float64Array(units.length)];
  }

  /** Fits the parabolas at the flow, and takes some steps. It returns how far those moved, as a share of the slopes. */
  advance(steps: number): number {
    this.#fit();
    const excess = excessesOf(this.#network, this.flow);
    const before = excess.slice();
    for (let step = 0; step < steps; step++) {
      this.#moveFlows(excess);
      this.#movePrices(excess, before);
    }
    const { to, lower } = this.#network;
    const { center, slope, bend } = this.parabolas;
    let moved = 0;
    let carried = 0;
    for (let edge = 0; edge < to.length; edge++) {
      if (bend[edge] === 0) continue;
      moved += this.#prices[to[edge]] * bend[edge] * (this.flow[edge] - center[edge]) ** 2;
      carried += this.#prices[to[edge]] * slope[edge] * (center[edge] - lower[edge]);
    }
    return Math.sqrt(moved / carried);
  }

  #fit(): void {
    const { from, to, sink } = this.#network;
    const units = this.#units;
    const weights = new Float64Array(units.length);
    for (let edge = 0; edge < from.length; edge++) {
      this.parabolas.fit(edge, this.flow[edge], this.#prices[from[edge]] / this.#prices[to[edge]]);
      const slope = Math.abs(this.parabolas.slope[edge]);
      const size = Math.min(units[from[edge]], units[to[edge]] / slope);
      const sent = size / units[from[edge]];
      const arrived = (size * slope) / units[to[edge]];
      this.#flowSteps[edge] = (size * size) / (this.#worth * (sent + arrived));
      weights[from[edge]] += sent;
      weights[to[edge]] += arrived;
    }
    weights.forEach((weight, node) => {
      this.#priceSteps[node] = node === sink || weight === 0 ? 0 : this.#worth / (units[node] ** 2 * weight);
    });
  }

  #moveFlows(excess: Float64Array): void {
    const { from, to } = this.#network;
    const { center, slope, bend, least, most } = this.parabolas;
    const flow = this.flow;
    const prices = this.#prices;
    const steps = this.#flowSteps;
    for (let edge = 0; edge < flow.length; edge++) {
      const price = prices[to[edge]];
      const now = slope[edge] - bend[edge] * (flow[edge] - center[edge]);
      const wanted =
        flow[edge] + (steps[edge] * (price * now - prices[from[edge]])) / (1 + steps[edge] * price * bend[edge]);
      const next = wanted > least[edge] ? Math.min(wanted, most[edge]) : least[edge];
      const move = next - flow[edge];
      flow[edge] = next;
      excess[from[edge]] -= move;
      excess[to[edge]] += move * (now - (bend[edge] * move) / 2);
    }
  }

  #movePrices(excess: Float64Array, before: Float64Array): void {
    const prices = this.#prices;
    for (let node = 0; node < prices.length; node++) {
      const wanted = prices[node] - this.#priceSteps[node] * (2 * excess[node] - before[node]);
      prices[node] = wanted > 0 ? Math.min(this.#ceiling[node], wanted) : 0;
      before[node] = excess[node];
    }
  }
}
