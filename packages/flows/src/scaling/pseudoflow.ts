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
  /**
   * By residual arc, 2e forward and 2e + 1 backward: it is not tight until its tail's step is this many times its
   * head's. Infinite for an arc that is not there. One product thus rules out most arcs without a look at their gains.
   */
  readonly leastRatios: Float64Array;
  readonly #arrival: Float64Array;
  /** By edge, a slope that no chord ahead of the flow exceeds, and no chord behind it falls below. */
  readonly #slope: Float64Array;
  readonly #isLinear: Uint8Array;
  /** By edge, the last question to the inverse since the flow moved, and its answer. */
  readonly #lastRise: Float64Array;
  readonly #lastInverse: Float64Array;

  /** Section 6.6: an edge starts at its lower bound, or full if its gain is minus infinity there. */
  constructor(network: Network) {
    const { gains, lower, capacity } = network;
    this.network = network;
    this.flow = new Float64Array(gains.length);
    this.leastRatios = new Float64Array(2 * gains.length);
    this.#arrival = new Float64Array(gains.length);
    this.#lastRise = new Float64Array(gains.length);
    this.#lastInverse = new Float64Array(gains.length);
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
    if (!this.#isLinear[edge]) {
      this.#lastRise[edge] = 0;
      this.#arrival[edge] = gains[edge].valueAt(flow);
      // A function's difference quotient may be below 0 where it is flat.
      this.#slope[edge] = Math.max(0, gains[edge].slopeAt(flow, flow < capacity[edge] ? "right" : "left"));
    }
    this.leastRatios[2 * edge] = flow < capacity[edge] ? 1 / this.#slope[edge] : Infinity;
    this.leastRatios[2 * edge + 1] = flow > lower[edge] ? this.#slope[edge] : Infinity;
  }

  /** The slope of the chord from the flow to another. Where rounding blurs it, the tangents at its ends confine it. */
  #chord(edge: number, other: number, side: "left" | "right"): number {
    if (this.#isLinear[edge]) return this.#slope[edge];
    const gain = this.network.gains[edge];
    const flow = this.flow[edge];
    const arrival = this.#arrival[edge];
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
    const flow = this.flow[edge];
    const capacity = this.network.capacity[edge];
    if (flow >= capacity) return 0;
    return Math.min(amount, capacity - flow) * this.#chord(edge, Math.min(flow + amount, capacity), "right");
  }

  /** How much more must enter for this much more to arrive, by Newton's method from below. It may be infinite. */
  #inverse(edge: number, rise: number, start: number): number {
    const flow = this.flow[edge];
    let amount = start;
    for (let round = 0; round < MOST_NEWTON_STEPS; round++) {
      if (amount > this.network.capacity[edge] - flow) return Infinity;
      const missing = rise - this.riseBy(edge, amount);
      if (missing <= TOLERANCES.arithmetic * rise) break;
      amount += missing / Math.max(0, this.network.gains[edge].slopeAt(flow + amount, "left"));
    }
    return amount;
  }

  /**
   * The step of an edge's tail at which the forward arc is tight, from `least`, the step that it has now. It is infinite
   * if there is none, and may be if it is not below `most`.
   */
  #tightForward(edge: number, headStep: number, least: number, most: number): number {
    const step = Math.max(least, headStep * this.leastRatios[2 * edge]);
    if (step >= most || step > this.network.capacity[edge] - this.flow[edge]) return Infinity;
    if (this.#isLinear[edge]) return step;
    if (this.#lastRise[edge] !== headStep) {
      this.#lastRise[edge] = headStep;
      this.#lastInverse[edge] = this.#inverse(edge, headStep, step);
    }
    return Math.max(step, this.#lastInverse[edge]);
  }

  /** The same for an edge's head and the backward arc. */
  tightBackward(edge: number, tailStep: number, most: number): number {
    if (tailStep * this.leastRatios[2 * edge + 1] >= most) return Infinity;
    return tailStep * this.#chord(edge, Math.max(this.flow[edge] - tailStep, this.network.lower[edge]), "left");
  }

  /** The step, from its present one up, at which the arc that leaves a node along an edge is tight. */
  tightStep(edge: number, node: number, steps: Float64Array, most: number): number {
    const { from, to } = this.network;
    if (from[edge] === node) return this.#tightForward(edge, steps[to[edge]], steps[node], most);
    return Math.max(steps[node], this.tightBackward(edge, steps[from[edge]], most));
  }
}
