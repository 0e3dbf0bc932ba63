import { TOLERANCES } from "@io/core-lp/kit";
import type { Network } from "../network/network";

/** A difference of two arrivals that is a smaller share of them than this has lost too many digits to be trusted. */
const TRUSTED_RISE = 2 ** -12;
const MOST_NEWTON_STEPS = 100;

/**
 * A flow within its bounds, and its residual arcs, linearized in chunks as in (6). A node's step is Δ·μ: one chunk, in
 * the node's own unit. For an edge from i to j with the flow f, θ ≤ 1 then reads
 *
 *     forward, from i:    step(j) ≥ Γ(f + step(i)) - Γ(f)
 *     backward, from j:   step(j) ≤ step(i) · the slope of Γ's chord from max(f - step(i), lower) to f
 *
 * Γ is constant past the capacity (Section 6.2). Flow there would help nobody, so it stays at the edge's tail.
 */
export class Pseudoflow {
  readonly network: Network;
  /** By edge. */
  readonly flow: Float64Array;
  readonly #arrival: Float64Array;
  /** By edge, a slope that no chord ahead of the flow exceeds, and no chord behind it falls below. */
  readonly #slope: Float64Array;
  readonly #isLinear: Uint8Array;

  /** Section 6.6: an edge starts at its lower bound, or full if its gain is minus infinity there. */
  constructor(network: Network) {
    const { gains, lower, capacity } = network;
    this.network = network;
    this.flow = new Float64Array(gains.length);
    this.#arrival = new Float64Array(gains.length);
    this.#slope = Float64Array.from(gains, ({ factor }) => factor ?? 0);
    this.#isLinear = Uint8Array.from(gains, ({ factor }) => Number(factor !== undefined));
    for (const [edge, gain] of gains.entries()) {
      this.move(edge, gain.valueAt(lower[edge]) > -Infinity ? lower[edge] : capacity[edge]);
    }
  }

  /** Sets an edge's flow, as far as its bounds allow. */
  move(edge: number, wanted: number): void {
    const { gains, lower, capacity } = this.network;
    const flow = Math.max(lower[edge], Math.min(wanted, capacity[edge]));
    this.flow[edge] = flow;
    if (this.#isLinear[edge]) return;
    this.#arrival[edge] = gains[edge].valueAt(flow);
    this.#slope[edge] = gains[edge].slopeAt(flow, flow < capacity[edge] ? "right" : "left");
  }

  /** The slope of the chord from the flow to another. Where rounding blurs it, the tangents at its ends confine it. */
  #chord(edge: number, other: number, side: "left" | "right"): number {
    if (this.#isLinear[edge]) return this.#slope[edge];
    const gain = this.network.gains[edge];
    const [flow, arrival] = [this.flow[edge], this.#arrival[edge]];
    if (other === flow) return gain.slopeAt(flow, side);
    const rise = gain.valueAt(other) - arrival;
    const chord = rise / (other - flow);
    if (Math.abs(rise) >= TRUSTED_RISE * (Math.abs(arrival) + Math.abs(chord * flow)) && chord > 0) return chord;
    const steepest = side === "right" ? this.#slope[edge] : gain.slopeAt(other, "right");
    const flattest = gain.slopeAt(Math.max(flow, other), "left");
    return Math.max(0, flattest, Math.min(chord, steepest));
  }

  /** How much more arrives if this much more enters. */
  riseBy(edge: number, amount: number): number {
    const [flow, capacity] = [this.flow[edge], this.network.capacity[edge]];
    if (flow >= capacity) return 0;
    return Math.min(amount, capacity - flow) * this.#chord(edge, Math.min(flow + amount, capacity), "right");
  }

  /**
   * The step of an edge's tail at which the forward arc is tight, by Newton's method from `least`, the step that it has
   * now. It is infinite if there is none, and may be if it is not below `most`.
   */
  tightForward(edge: number, headStep: number, least: number, most: number): number {
    const flow = this.flow[edge];
    const room = this.network.capacity[edge] - flow;
    // A function's difference quotient may be below 0 where it is flat.
    let step = Math.max(least, headStep / Math.max(0, this.#slope[edge]));
    if (step >= most || step > room) return Infinity;
    if (this.#isLinear[edge]) return step;
    for (let round = 0; round < MOST_NEWTON_STEPS; round++) {
      const missing = headStep - this.riseBy(edge, step);
      if (missing <= TOLERANCES.arithmetic * headStep) break;
      step += missing / Math.max(0, this.network.gains[edge].slopeAt(flow + step, "left"));
      if (step >= most || step > room) return Infinity;
    }
    return step;
  }

  /** The same for an edge's head and the backward arc. */
  tightBackward(edge: number, tailStep: number, most: number): number {
    const [flow, lower] = [this.flow[edge], this.network.lower[edge]];
    if (flow <= lower || tailStep * this.#slope[edge] >= most) return Infinity;
    return tailStep * this.#chord(edge, Math.max(flow - tailStep, lower), "left");
  }

  /** The step, from its present one up, at which the arc that leaves a node along an edge is tight. */
  tightStep(edge: number, node: number, steps: Float64Array, most: number): number {
    const { from, to } = this.network;
    if (from[edge] === node) return this.tightForward(edge, steps[to[edge]], steps[node], most);
    return Math.max(steps[node], this.tightBackward(edge, steps[from[edge]], most));
  }
}
