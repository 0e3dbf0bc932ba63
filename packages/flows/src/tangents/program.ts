import {
  type Line,
  nearestPowerOfTwo,
  type Program,
  ProgramBuilder,
  type Row,
  type Term,
  typicalMagnitude,
} from "@io/core-lp/kit";
import { isHard } from "../network/appraise";
import { priceCeilings, settlePrices } from "../network/mend";
import type { Network } from "../network/network";

// The defining program, with x the flow that enters an edge, y what arrives, and s a node's shortfall:
//
//   maximize    Σ into the sink y - Σ out of it x - Σ penalty·s
//   subject to  Σ in y - Σ out x + s >= demand - supply     at every other node, with s = 0 if it is hard
//               y <= intercept + slope·x                    for some lines above each gain
//
// An edge with a single line needs neither y nor a row. Every node counts in its own unit.

/** The size that the smaller amounts and costs get, so that the engine's absolute tolerances are fine beside them. */
const COMFORTABLE_SIZE = 2 ** 8;

/** In those units, a flow this near a bound is on it. A curve may be so steep at its start that any flow counts. */
const ON_BOUND = 2 ** -36;

/** A network as an LP. Its first columns are the edges, then come the shortfalls; its first rows are the nodes. */
export class FlowProgram {
  readonly network: Network;
  /** With the rows of every gain that is made of lines. A curved gain has none yet. */
  readonly program: Program;
  /** By node, the amount that counts as 1 in the LP. */
  readonly units: Float64Array;
  /** By edge, the column of its arrival, or -1. */
  readonly arrivalColumn: Int32Array;
  readonly #costUnit: number;

  constructor(network: Network, nodeUnits: Float64Array) {
    const { from, to, gains, lower, capacity, supply, demand, penalty, sink } = network;
    const units = nodeUnits.map((unit) => unit / COMFORTABLE_SIZE);
    [this.network, this.units] = [network, units];
    const builder = new ProgramBuilder();
    const terms = Array.from(supply, (): Term[] => []);
    const needs = demand.map((amount, node) => amount - supply[node]);
    for (let edge = 0; edge < from.length; edge++) {
      builder.addColumn({ lower: lower[edge] / units[from[edge]], upper: capacity[edge] / units[from[edge]] });
      terms[from[edge]].push([edge, -1]);
    }
    for (let node = 0; node < supply.length; node++) {
      const isSoft = node !== sink && !isHard(network, node);
      const column = builder.addColumn(isSoft ? { cost: penalty[node] * units[node] } : { upper: 0 });
      if (node !== sink) terms[node].push([column, 1]);
    }
    this.arrivalColumn = to.map((head, edge) => {
      const [gain, unit] = [gains[edge], units[head]];
      const lines = lower[edge] === capacity[edge] ? [{ slope: 0, intercept: gain.valueAt(lower[edge]) }] : gain.lines;
      if (lines?.length === 1) {
        terms[head].push([edge, (lines[0].slope * units[from[edge]]) / unit]);
        needs[head] -= lines[0].intercept;
        return -1;
      }
      const most = capacity[edge] < Infinity ? gain.valueAt(capacity[edge]) : Infinity;
      const column = builder.addColumn({ lower: Math.min(gain.valueAt(lower[edge]), most) / unit, upper: most / unit });
      terms[head].push([column, 1]);
      return column;
    });
    for (let node = 0; node < supply.length; node++) {
      if (node === sink) builder.addRow([], 0, Infinity);
      else builder.addRow(terms[node], needs[node] / units[node], Infinity);
    }
    this.arrivalColumn.forEach((column, edge) => {
      if (column >= 0) for (const line of gains[edge].lines ?? []) builder.add(this.rowBelow(edge, line));
    });

    const program = builder.build();
    if (sink !== undefined) for (const [column, share] of terms[sink]) program.costs[column] -= share * units[sink];
    this.#costUnit = nearestPowerOfTwo((typicalMagnitude(program.costs) || 1) / COMFORTABLE_SIZE);
    this.program = { ...program, costs: program.costs.map((cost) => cost / this.#costUnit) };
  }

  /** The row that keeps an edge's arrival below a line. */
  rowBelow(edge: number, { slope, intercept }: Line): Row {
    const [unitFrom, unitTo] = [this.units[this.network.from[edge]], this.units[this.network.to[edge]]];
    const values = [(-slope * unitFrom) / unitTo, 1];
    return { indices: [edge, this.arrivalColumn[edge]], values, lower: -Infinity, upper: intercept / unitTo };
  }

  /** The edges' part of a point or a direction, in the user's units. */
  edgeValues(point: Float64Array): Float64Array {
    return Float64Array.from(this.network.from, (node, edge) => point[edge] * this.units[node]);
  }

  /** The flow of a point, exactly on the bounds that it touches or passes. */
  flowAt(point: Float64Array): Float64Array {
    const { from, lower, capacity } = this.network;
    return this.edgeValues(point).map((flow, edge) => {
      const noise = ON_BOUND * this.units[from[edge]];
      const isCurved = this.arrivalColumn[edge] >= 0 && !this.network.gains[edge].lines;
      if (flow <= lower[edge] + (isCurved ? 0 : noise)) return lower[edge];
      return flow >= capacity[edge] - noise ? capacity[edge] : flow;
    });
  }

  pricesAt(rowDuals: Float64Array): Float64Array {
    const prices = this.units.map((unit, node) => (rowDuals[node] * this.#costUnit) / unit);
    return settlePrices(this.network, prices, priceCeilings(this.network));
  }
}
