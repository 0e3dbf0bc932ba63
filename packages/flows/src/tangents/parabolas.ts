import type { Network } from "../network/network";
import { piecesOf } from "./envelope";

/** Beside an infinite slope, a parabola is trusted to come this many times nearer to the lower bound. */
const APPROACH = 4;
/** No flow comes nearer to such a bound than this share of its likely range. */
const NEAREST = 2 ** -24;
/** A bend is measured over this share of the way to the lower bound. */
const PROBE = 2 ** -8;

/** By edge, a parabola that stands for its gain near a flow. */
export class Parabolas {
  /** Where it touches the gain. */
  readonly center: Float64Array;
  readonly slope: Float64Array;
  /** How fast its slope falls. */
  readonly bend: Float64Array;
  /** The range in which it is trusted. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  readonly #network: Network;
  readonly #likely: Float64Array;
  readonly #startsSteep: readonly boolean[];

  /** `likely` is by edge: the end of the range in which its flow is likely to lie. */
  constructor(network: Network, likely: Float64Array) {
    const { gains, lower, capacity } = network;
    [this.#network, this.#likely] = [network, likely];
    [this.center, this.least, this.most] = [lower.slice(), lower.slice(), capacity.slice()];
    [this.slope, this.bend] = [lower.map(() => 0), lower.map(() => 0)];
    this.#startsSteep = gains.map((gain, edge) => !(gain.slopeAt(lower[edge]) < Infinity));
  }

  /** At a kink, the piece is taken toward which the edge's price ratio pulls. */
  fit(edge: number, flow: number, priceRatio: number): void {
    const gain = this.#network.gains[edge];
    const lower = this.#network.lower[edge];
    const capacity = this.#network.capacity[edge];
    this.center[edge] = flow;
    if (lower === capacity) return;
    if (gain.factor !== undefined) this.slope[edge] = gain.factor;
    else if (gain.lines) {
      const near = piecesOf(gain.lines, lower, capacity).filter(({ start, end }) => start <= flow && flow <= end);
      const { slope, start, end } = near.findLast((piece) => piece.slope > priceRatio) ?? near[0];
      [this.slope[edge], this.least[edge], this.most[edge]] = [slope, start, end];
    } else {
      const range = this.#likely[edge] - lower;
      const probe = flow > lower ? PROBE * (lower - flow) : PROBE * range;
      this.slope[edge] = gain.slopeAt(flow, flow < capacity ? "right" : "left");
      this.bend[edge] = Math.max(0, (this.slope[edge] - gain.slopeAt(flow + probe)) / probe) || 0;
      if (this.#startsSteep[edge]) this.least[edge] = lower + Math.max((flow - lower) / APPROACH, NEAREST * range);
    }
  }
}
