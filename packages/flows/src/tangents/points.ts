import { type Line, TOLERANCES } from "@io/core-lp/kit";
import { bestFlowAt, excessesOf, turnoversOf } from "../network/appraise";
import type { Network } from "../network/network";
import type { Proposal } from "./program";

/** A flow on an edge, at which the gain's tangent is taken. */
export interface TangentPoint {
  readonly edge: number;
  readonly flow: number;
}

interface Tangent extends Line {
  readonly flow: number;
}

/** Beside an infinite slope, each tangent comes at most this many times nearer to the lower bound. */
const APPROACH = 16;
/** The steepest line that the engine can still judge. */
const STEEPEST = 2 ** 34;
/** Tangents flank the flow that the prices ask for, at these shares of the distance between those around the LP's. */
const FLANKS = [-0.1, 0, 0.1];
/** That is done where the LP overstates the value by more than this share of the mean. */
const COSTLY = 1 / 4;

/** The tangents of the curved gains: where they are, and where the next ones should go. */
export class Tangents {
  readonly #network: Network;
  readonly #units: Float64Array;
  /** By curved edge, with falling slopes. */
  readonly #tangents = new Map<number, Tangent[]>();

  constructor(network: Network, units: Float64Array) {
    const { gains, lower, capacity } = network;
    [this.#network, this.#units] = [network, units];
    gains.forEach((gain, edge) => {
      if (!gain.lines && lower[edge] < capacity[edge]) this.#tangents.set(edge, []);
    });
  }

  get isEmpty(): boolean {
    return this.#tangents.size === 0;
  }

  /** Lines above a gain. If all its tangents were too steep, its greatest value stands in. */
  readonly linesOf = (edge: number): readonly Line[] => {
    const gain = this.#network.gains[edge];
    const lines = this.#tangents.get(edge) ?? gain.lines;
    return lines?.length ? lines : [{ slope: 0, intercept: gain.valueAt(this.#network.capacity[edge]) }];
  };

  /** Takes those that are new and not too steep, and returns how many they were. */
  add(points: readonly TangentPoint[]): number {
    const { from, to, gains, capacity } = this.#network;
    let count = 0;
    for (const { edge, flow } of points) {
      const known = this.#tangents.get(edge);
      if (!known || known.some((tangent) => tangent.flow === flow)) continue;
      const slope = gains[edge].slopeAt(flow, flow < capacity[edge] ? "right" : "left");
      const intercept = gains[edge].valueAt(flow) - slope * flow;
      const isUsable = Math.abs(slope) * this.#units[from[edge]] <= STEEPEST * this.#units[to[edge]];
      if (!isUsable || !Number.isFinite(intercept) || known.some((tangent) => tangent.slope === slope)) continue;
      known.splice(known.findLastIndex((tangent) => tangent.slope > slope) + 1, 0, { flow, slope, intercept });
      count++;
    }
    return count;
  }

  /** Where an arrival exceeds the true gain and its node misses the difference. */
  next(proposal: Proposal): TangentPoint[] {
    const { promised, flow, prices } = proposal;
    const { to, gains, sink } = this.#network;
    const [excess, turnover] = [excessesOf(this.#network, flow), turnoversOf(this.#network, flow)];
    const overstated = promised.map((arrival, edge) => arrival - gains[edge].valueAt(flow[edge]));
    const edges = [...this.#tangents.keys()].filter((edge) => {
      const noise = turnover[to[edge]] < Infinity ? TOLERANCES.arithmetic * turnover[to[edge]] : 0;
      return overstated[edge] > noise && (to[edge] === sink || excess[to[edge]] < 0);
    });
    const losses = edges.map((edge) => (prices[to[edge]] > 0 ? prices[to[edge]] * overstated[edge] : 0));
    const mean = losses.reduce((sum, loss) => sum + (loss < Infinity ? loss : 0), 0) / edges.length;
    return edges.flatMap((edge, index) => {
      const floor = this.#floorOf(edge);
      const flanks =
        losses[index] > COSTLY * mean ? this.#flanksOf(edge, proposal).filter((amount) => amount > floor) : [];
      return [Math.max(flow[edge], floor), ...flanks].map((amount) => ({ edge, flow: amount }));
    });
  }

  #floorOf(edge: number): number {
    const { gains, lower, capacity } = this.#network;
    const nearest = this.#tangents.get(edge)?.at(0)?.flow ?? capacity[edge];
    return lower[edge] + (gains[edge].slopeAt(lower[edge]) < Infinity ? 0 : (nearest - lower[edge]) / APPROACH);
  }

  #flanksOf(edge: number, { flow, prices }: Proposal): number[] {
    const { from, to, lower, capacity } = this.#network;
    const known = this.#tangents.get(edge) ?? [];
    const left = known.findLast((tangent) => tangent.flow <= flow[edge])?.flow ?? lower[edge];
    const right = known.find((tangent) => tangent.flow > flow[edge])?.flow ?? capacity[edge];
    const asked = bestFlowAt(this.#network, edge, prices[from[edge]], prices[to[edge]]);
    return FLANKS.map((share) => asked + share * (right - left)).filter((amount) => amount < capacity[edge]);
  }
}
