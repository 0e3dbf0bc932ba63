import { type Curve, linesOf, slopeAt, TOLERANCES, valueAt } from "@io/core-lp/kit";
import type { Gain } from "./network";

class LinearGain implements Gain {
  readonly factor: number;

  constructor(factor: number) {
    this.factor = factor;
  }

  get lines(): Gain["lines"] {
    return [{ slope: this.factor, intercept: 0 }];
  }

  valueAt(flow: number): number {
    return this.factor * flow;
  }

  slopeAt(): number {
    return this.factor;
  }
}

export const linearGain = (factor: number): Gain => new LinearGain(factor);

/** It remembers its last value, since a flow is appraised several times in a row. */
class CurveGain implements Gain {
  readonly lines: Gain["lines"];
  readonly #curve: Curve;
  #lastFlow = Number.NaN;
  #lastValue = Number.NaN;

  constructor(curve: Curve) {
    this.#curve = curve;
    this.lines = linesOf(curve);
  }

  valueAt(flow: number): number {
    if (flow !== this.#lastFlow) {
      this.#lastFlow = flow;
      this.#lastValue = valueAt(this.#curve, flow);
    }
    return this.#lastValue;
  }

  slopeAt(flow: number, side?: "left" | "right"): number {
    return slopeAt(this.#curve, flow, side);
  }
}

/** The curve must be concave. */
export const curveGain = (curve: Curve): Gain => new CurveGain(curve);

/** The step of a difference quotient, as a share of the flow. It balances rounding against curvature. */
const STEP = 2 ** -26;

/** Beside an infinite slope, the step is at most this share of the way to it. */
const NEAR_STEP = 2 ** -12;
/** A slope that grows by this factor as its step shrinks by that share is taken to grow forever. */
const STEEPENING = 1.1;

function startsSteep(gain: (flow: number) => number, lower: number, step: number): boolean {
  const start = gain(lower);
  const [near, far] = [gain(lower + NEAR_STEP * step) - start, gain(lower + step) - start];
  return start === -Infinity || (near > TOLERANCES.arithmetic * Math.abs(start) && near > STEEPENING * NEAR_STEP * far);
}

/** A concave function that is called only between `lower` and `capacity`. Its slopes are difference quotients. */
export function functionGain(gain: (flow: number) => number, lower: number, capacity: number): Gain {
  // Near 0 the step goes by the range, though not in proportion, since a capacity may be far beyond any flow.
  const least = capacity === Infinity ? 1 : Math.min(capacity - lower, Math.sqrt(capacity - lower));
  const isSteep = lower < capacity && startsSteep(gain, lower, STEP * least);
  return {
    isSampled: true,
    valueAt: (flow) => (flow === Infinity ? Infinity : gain(flow)),
    slopeAt(flow) {
      const usual = STEP * Math.max(Math.abs(flow), least);
      const step = isSteep ? Math.min(usual, NEAR_STEP * (flow - lower)) : usual;
      const [left, right] = [Math.max(lower, flow - step), Math.min(capacity, flow + step)];
      const slope = right > left ? (gain(right) - gain(left)) / (right - left) : 0;
      return step < usual && !(slope > 0) ? Infinity : slope;
    },
  };
}
