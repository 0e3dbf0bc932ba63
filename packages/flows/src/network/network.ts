import type { Line, Run } from "@io/core-lp/kit";

/** What leaves an edge, as a concave function of what enters it. */
export interface Gain {
  /** It may be minus infinity at the edge's lower bound, as `log(x)` is. */
  valueAt(flow: number): number;
  /** It may be infinite at the edge's lower bound, as for `sqrt(x)`. Default: the right side. */
  slopeAt(flow: number, side?: "left" | "right"): number;
  /** Whether the slopes are difference quotients, which are good to only half the digits. */
  readonly isSampled?: boolean;
  /** Present if the gain was given as a number. */
  readonly factor?: number;
  /** Present if the gain is the least of these lines, whose slopes fall. A factor has one. */
  readonly lines?: readonly Line[];
}

/** A network with gains, by position. Loops, parallel edges and nodes without edges may occur. */
export interface Network {
  /** By edge. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly gains: readonly Gain[];
  readonly lower: Float64Array;
  /** `Infinity` for none. A gain does not fall between `lower` and its capacity. */
  readonly capacity: Float64Array;
  /** By node. */
  readonly supply: Float64Array;
  readonly demand: Float64Array;
  /** For each unit short. It is `Infinity` at a hard node, and not read at the sink. */
  readonly penalty: Float64Array;
  readonly sink: number | undefined;
}

/** What a method knows. Its value is the sink's excess, if there is a sink, less all penalties, and is maximized. */
export interface FlowAnswer {
  readonly proven?: "infeasible" | "unbounded";
  /** By edge, within the bounds, and serving the hard nodes within tolerance. */
  readonly flow?: Float64Array;
  /** By node. They bound the value, or prove infeasibility. */
  readonly prices?: Float64Array;
  /** The flow's value and the prices' bound, if the method has them at hand. */
  readonly value?: number;
  readonly bound?: number;
  /** By edge, the direction in which an unbounded flow grows. */
  readonly ray?: Float64Array;
  /** The method ended before it was done. */
  readonly unfinished?: boolean;
}

export interface FlowContext {
  readonly run: Run;
  /** Whether the method may stop at a flow of this value, with prices that give this bound. */
  isCloseEnough(value: number, bound: number): boolean;
  /** Tells of a better flow or better prices. */
  report(answer: FlowAnswer): void;
}
