import { addCleanly, type Line, nearestPowerOfTwo, type Program, transpose, typicalMagnitude } from "@io/core-lp/kit";
import { idleFlowOf, isHard } from "../network/appraise";
import { priceCeilings, settlePrices } from "../network/mend";
import type { Network } from "../network/network";
import { leastAt, type Piece, piecesOf } from "./envelope";

// The defining program, where each gain is the least of some lines. An edge carries a, the flow nearest to 0 that it may,
// plus one bounded amount z for each piece of its gain. With s a node's shortfall:
//
//   x = a + Σ z,   y = gain(a) + Σ slope·z                  what enters an edge, and what arrives
//
//   maximize    Σ into the sink y - Σ out of it x - Σ penalty·s
//   subject to  Σ in y - Σ out x + s >= demand - supply     at every other node, with s = 0 if it is hard
//
// The slopes fall, so pieces that fill out of order only understate what arrives. Only the nodes have rows, and the
// dual simplex method passes many pieces in one step. Every node counts in its own unit.

/** The size that the smaller amounts and costs get, so that the engine's absolute tolerances are fine beside them. */
const COMFORTABLE_SIZE = 2 ** 8;

/** In those units, a flow this near a bound is on it. A curve may be so steep at its start that any flow counts. */
const ON_BOUND = 2 ** -36;

/** An optimum of the LP, in the user's units. */
export interface Proposal {
  readonly flow: Float64Array;
  /** By edge, what the lines say arrives. */
  readonly promised: Float64Array;
  readonly prices: Float64Array;
}

/** By node, the amount that counts as 1 in the LP, given the size of its smaller amounts. */
export const programUnits = (sizes: Float64Array): Float64Array => sizes.map((size) => size / COMFORTABLE_SIZE);

/** A network as an LP. Its rows are the nodes. Its columns are the pieces, edge by edge, and then the shortfalls. */
export class FlowProgram {
  readonly network: Network;
  readonly units: Float64Array;
  readonly program: Program;
  /** By column. */
  readonly pieces: Piece[] = [];
  /** By edge, and one past the last: its first column. */
  readonly firstColumn: Int32Array;
  /** By piece, the flow that counts as 1. */
  readonly #sizes: number[] = [];
  readonly #anchorArrivals: Float64Array;
  readonly #costUnit: number;

  /** `margins` are by node, in its unit: what it is asked for beyond its need. */
  constructor(
    network: Network,
    units: Float64Array,
    linesOf: (edge: number) => readonly Line[],
    margins: Float64Array,
  ) {
    const { from, to, gains, lower, capacity, supply, demand, penalty, sink } = network;
    [this.network, this.units] = [network, units];
    this.firstColumn = new Int32Array(from.length + 1);
    const needs = demand.map((amount, node) => amount - supply[node]);
    this.#anchorArrivals = lower.map((least, edge) => {
      const [lines, anchor] = [linesOf(edge), idleFlowOf(network, edge)];
      const isFixed = least === capacity[edge];
      const arrival = isFixed ? gains[edge].valueAt(least) : leastAt(lines, anchor);
      this.firstColumn[edge + 1] = this.pieces.push(...(isFixed ? [] : piecesOf(lines, least, capacity[edge])));
      needs[from[edge]] += anchor;
      needs[to[edge]] -= arrival;
      return arrival;
    });

    const width = this.pieces.length + supply.length;
    const [costs, least, most] = [new Float64Array(width), new Float64Array(width), new Float64Array(width)];
    const [starts, indices, values] = [
      new Int32Array(width + 1),
      new Int32Array(2 * width),
      new Float64Array(2 * width),
    ];
    let entries = 0;
    function enter(column: number, node: number, share: number): void {
      if (node === sink) costs[column] -= share;
      else if (share !== 0) {
        indices[entries] = node;
        values[entries++] = share / units[node];
      }
      starts[column + 1] = entries;
    }
    for (let edge = 0; edge < from.length; edge++) {
      const [tail, head, anchor] = [from[edge], to[edge], idleFlowOf(network, edge)];
      for (let column = this.firstColumn[edge]; column < this.firstColumn[edge + 1]; column++) {
        const { slope, start, end } = this.pieces[column];
        // A steep tangent's piece is so short that the engine can only judge it by what arrives.
        const size = gains[edge].lines ? units[tail] : Math.min(units[tail], units[head] / Math.abs(slope));
        const offset = Math.max(start, Math.min(anchor, end));
        this.#sizes.push(size);
        least[column] = (start - offset) / size;
        most[column] = (end - offset) / size;
        if (tail !== head) enter(column, tail, -size);
        enter(column, head, size * (tail === head ? addCleanly(slope, -1) : slope));
      }
    }
    for (let node = 0; node < supply.length; node++) {
      const column = this.pieces.length + node;
      enter(column, node, node === sink ? 0 : units[node]);
      if (node !== sink && !isHard(network, node))
        [costs[column], most[column]] = [penalty[node] * units[node], Infinity];
    }

    this.#costUnit = nearestPowerOfTwo((typicalMagnitude(costs) || 1) / COMFORTABLE_SIZE);
    this.program = {
      costs: costs.map((cost) => cost / this.#costUnit),
      lower: least,
      upper: most,
      integer: new Uint8Array(width),
      rows: transpose(
        { starts, indices: indices.subarray(0, entries), values: values.subarray(0, entries) },
        supply.length,
      ),
      rowLower: needs.map((need, node) => (node === sink ? 0 : need / units[node] + margins[node])),
      rowUpper: needs.map(() => Infinity),
    };
  }

  /** By edge, the sum of its pieces in a point or a direction, in the user's units. */
  edgeValues(point: Float64Array, weigh: (piece: Piece) => number = () => 1): Float64Array {
    return this.network.lower.map((_, edge) => {
      let sum = 0;
      for (let column = this.firstColumn[edge]; column < this.firstColumn[edge + 1]; column++) {
        sum += point[column] * this.#sizes[column] * weigh(this.pieces[column]);
      }
      return sum;
    });
  }

  /** The flow of a point, exactly on the bounds that it touches or passes. */
  flowAt(point: Float64Array): Float64Array {
    const { from, gains, lower, capacity } = this.network;
    return this.edgeValues(point).map((sum, edge) => {
      const [flow, noise] = [idleFlowOf(this.network, edge) + sum, ON_BOUND * this.units[from[edge]]];
      if (flow <= lower[edge] + (gains[edge].lines ? noise : 0)) return lower[edge];
      return flow >= capacity[edge] - noise ? capacity[edge] : flow;
    });
  }

  proposalAt(point: Float64Array, rowDuals: Float64Array): Proposal {
    const prices = this.units.map((unit, node) => (rowDuals[node] * this.#costUnit) / unit);
    return {
      flow: this.flowAt(point),
      promised: this.edgeValues(point, ({ slope }) => slope).map((sum, edge) => this.#anchorArrivals[edge] + sum),
      prices: settlePrices(this.network, prices, priceCeilings(this.network)),
    };
  }
}
