import { bestFlowAt } from "../../network/appraise";
import { flowAtSlope } from "../../network/best-flow";
import { linearGain } from "../../network/gains";
import type { FlowAnswer, Gain } from "../../network/network";
import type { Market } from "../market";
import { nextWidth, offsetsAt, within } from "./widths";

// A concave gain lies above its chords. So parallel edges, one for each chord, never promise more than arrives, and every
// flow on them is valid. The ends of the chords are cutting planes of the dual bound, which is a maximum over flows.

/** The ends lie these many widths from an edge's flow: in its logarithm, or on an empty edge as shares of the capacity. */
const RUNGS = [1, 3, 12, 200, 4e4];
/** The error is the square of a width. Shorter chords would be lost in the engine's tolerances, and slow it. */
const WIDTHS = { narrowest: 2e-7, widest: 1 / 4 };

/** Rounding spoils the slope of a short chord, but it lies between those at its ends. */
function chordSlope(gain: Gain, left: number, right: number): number {
  const slope = (gain.valueAt(right) - gain.valueAt(left)) / (right - left);
  return Math.max(0, gain.slopeAt(right, "left"), Math.min(slope, gain.slopeAt(left)));
}

/** Chords for a market's curves, closest around its last flow and through the flow that its last prices ask for. */
export class Chords {
  readonly #market: Market;
  #flow: Float64Array;
  #wanted: Float64Array;
  #widths: Float64Array;

  constructor(market: Market, flow: Float64Array, width: number) {
    [this.#market, this.#flow, this.#wanted] = [market, flow, flow];
    this.#widths = flow.map(() => within(WIDTHS, width));
  }

  #endsOf(edge: number): number[] {
    const { gains, capacity } = this.#market.network;
    const [gain, most, flow, width] = [gains[edge], capacity[edge], this.#flow[edge], this.#widths[edge]];
    const near =
      flow > 0
        ? offsetsAt(RUNGS, width).map((offset) => flow * Math.exp(offset))
        : RUNGS.map((rung) => rung * width * most);
    const inner = gain.lines?.map(({ slope }) => flowAtSlope(gain, slope, 0, most)) ?? [this.#wanted[edge], ...near];
    const ends = new Set([0, ...inner.filter((end) => end < most), most]);
    return [...ends].filter((end) => gain.valueAt(end) > -Infinity).sort((left, right) => left - right);
  }

  /** The market with factors only, and the way back from its flows. What the first end sends and brings is demand. */
  #straighten(): { market: Market; restore(flow: Float64Array): Float64Array } {
    const { network } = this.#market;
    const [demand, least] = [network.demand.slice(), new Float64Array(network.from.length)];
    const [owners, capacity, gains]: [number[], number[], Gain[]] = [[], [], []];
    function addPiece(edge: number, gain: Gain, length: number): void {
      owners.push(edge);
      gains.push(gain);
      capacity.push(length);
    }
    for (const [edge, gain] of network.gains.entries()) {
      if (gain.factor !== undefined) {
        addPiece(edge, gain, network.capacity[edge]);
        continue;
      }
      const ends = this.#endsOf(edge);
      least[edge] = ends[0];
      demand[network.from[edge]] += ends[0];
      demand[network.to[edge]] -= gain.valueAt(ends[0]);
      for (let end = 1; end < ends.length; end++)
        addPiece(edge, linearGain(chordSlope(gain, ends[end - 1], ends[end])), ends[end] - ends[end - 1]);
    }
    const [from, to] = [network.from, network.to].map((nodes) => Int32Array.from(owners, (edge) => nodes[edge]));
    const pieces = { from, to, gains, capacity: new Float64Array(capacity), lower: new Float64Array(owners.length) };
    return {
      market: { ...this.#market, network: { ...network, ...pieces, demand } },
      restore(flow) {
        const whole = least.slice();
        for (const [piece, edge] of owners.entries()) whole[edge] += flow[piece];
        return whole.map((amount, edge) => Math.min(amount, network.capacity[edge]));
      },
    };
  }

  /** Has the market solved on its chords, and moves them to the answer. */
  async solveBy(solve: (market: Market, edges: readonly number[]) => Promise<FlowAnswer>): Promise<FlowAnswer> {
    const { market, restore } = this.#straighten();
    const { flow: pieces, prices } = await solve(market, [...market.network.from.keys()]);
    const flow = pieces && restore(pieces);
    if (prices) this.#follow(prices, flow ?? this.#flow);
    return { flow, prices };
  }

  #follow(prices: Float64Array, flow: Float64Array): void {
    const { network } = this.#market;
    this.#wanted = flow.map((_, edge) =>
      bestFlowAt(network, edge, prices[network.from[edge]], prices[network.to[edge]]),
    );
    this.#widths = this.#widths.map((width, edge) => {
      const move = Math.abs(Math.log(flow[edge] / this.#flow[edge])) || 0;
      return nextWidth(WIDTHS, width, move);
    });
    this.#flow = flow;
  }
}
