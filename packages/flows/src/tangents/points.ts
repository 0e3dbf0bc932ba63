import { type Row, TOLERANCES } from "@io/core-lp/kit";
import { excessesOf, turnoversOf } from "../network/appraise";
import { likelyCapacities } from "../network/likely-flows";
import type { FlowProgram } from "./program";

/** A flow on an edge, at which the gain's tangent is taken. */
export interface TangentPoint {
  readonly edge: number;
  readonly flow: number;
}

/** An optimum of the LP, in the user's units except for `point`. */
export interface Proposal {
  readonly point: Float64Array;
  readonly flow: Float64Array;
  readonly prices: Float64Array;
}

/** Where the first tangents touch, as shares of the way from the lower bound to the likely capacity. */
const FIRST_SHARES = [0.06, 0.4, 1];
/** Beside an infinite slope, each tangent comes at most this many times nearer to the lower bound. */
const APPROACH = 16;
/** The steepest row that the engine can still judge. */
const STEEPEST = 2 ** 34;

/** The tangents of the curved gains: where they are, and where the next ones should go. */
export class Tangents {
  readonly #model: FlowProgram;
  /** By curved edge, the flows at which it has a tangent. */
  readonly #points = new Map<number, number[]>();

  constructor(model: FlowProgram) {
    this.#model = model;
    model.arrivalColumn.forEach((column, edge) => {
      if (column >= 0 && !model.network.gains[edge].lines) this.#points.set(edge, []);
    });
  }

  first(given?: (edge: number) => readonly number[] | undefined): TangentPoint[] {
    const { lower, capacity } = this.#model.network;
    const likely = this.#points.size > 0 ? likelyCapacities(this.#model.network) : capacity;
    return [...this.#points.keys()].flatMap((edge) => {
      const flows = given?.(edge) ?? FIRST_SHARES.map((share) => lower[edge] + share * (likely[edge] - lower[edge]));
      return flows.map((flow) => ({ edge, flow: Math.min(Math.max(flow, lower[edge]), capacity[edge]) }));
    });
  }

  /** The rows of those tangents that are new and not too steep. */
  rowsAt(points: readonly TangentPoint[]): Row[] {
    const { gains, capacity } = this.#model.network;
    return points.flatMap(({ edge, flow }) => {
      const known = this.#points.get(edge);
      if (!known || known.includes(flow)) return [];
      const slope = gains[edge].slopeAt(flow, flow < capacity[edge] ? "right" : "left");
      const row = this.#model.rowBelow(edge, { slope, intercept: gains[edge].valueAt(flow) - slope * flow });
      if (!(Math.abs(row.values[0]) <= STEEPEST && Number.isFinite(row.upper))) return [];
      known.push(flow);
      return [row];
    });
  }

  /** Where an arrival exceeds the true gain and its node misses the difference. */
  next({ point, flow }: Proposal): TangentPoint[] {
    const { network, arrivalColumn, units } = this.#model;
    const { to, gains, lower, capacity, sink } = network;
    const [excess, turnover] = [excessesOf(network, flow), turnoversOf(network, flow)];
    const points: TangentPoint[] = [];
    for (const [edge, known] of this.#points) {
      const [head, gain, start] = [to[edge], gains[edge], lower[edge]];
      const overstated = point[arrivalColumn[edge]] * units[head] - gain.valueAt(flow[edge]);
      const noise = turnover[head] < Infinity ? TOLERANCES.arithmetic * turnover[head] : 0;
      if (overstated <= noise || (head !== sink && excess[head] >= 0)) continue;
      const nearest = Math.min(capacity[edge], ...known);
      const floor = gain.slopeAt(start) < Infinity ? start : start + (nearest - start) / APPROACH;
      points.push({ edge, flow: Math.max(flow[edge], floor) });
    }
    return points;
  }
}
