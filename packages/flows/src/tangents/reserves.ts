import type { Solver } from "@io/core-lp/kit";
import { excessesOf } from "../network/appraise";
import type { Proposal } from "./points";
import type { FlowProgram } from "./program";

/** A reserve is this many times the shortfall. */
const MARGIN = 4;
/** In the LP's units: the shortfalls that get a reserve, and the least reserve that the engine heeds. */
const [NEGLIGIBLE, NEARLY_SERVED, LEAST] = [2 ** -34, 1, 2 ** -18];

/**
 * An LP serves a node to the last drop even where flow is free, and its arrivals are overstated, so tangents alone
 * would leave that node a little short forever. A node with the price 0 is therefore asked for more than it needs.
 */
export class Reserves {
  readonly #model: FlowProgram;
  readonly #solver: Solver;
  #amounts: Float64Array;
  #isGivenUp = false;

  constructor(model: FlowProgram, solver: Solver) {
    [this.#model, this.#solver] = [model, solver];
    this.#amounts = new Float64Array(model.units.length);
  }

  /** Says whether the LP has changed. */
  update({ flow, prices }: Proposal): boolean {
    if (this.#isGivenUp) return false;
    const { network, units } = this.#model;
    const excess = excessesOf(network, flow);
    return this.#set(
      this.#amounts.map((amount, node) => {
        const short = -excess[node] / units[node];
        if (prices[node] > 0) return 0;
        return short > NEGLIGIBLE && short < NEARLY_SERVED ? Math.max(amount, MARGIN * short, LEAST) : amount;
      }),
    );
  }

  /** Drops all reserves for good, and says whether there were any. */
  giveUp(): boolean {
    this.#isGivenUp = true;
    return this.#set(this.#amounts.map(() => 0));
  }

  #set(amounts: Float64Array): boolean {
    if (amounts.every((amount, node) => amount === this.#amounts[node])) return false;
    this.#amounts = amounts;
    const { rowLower, rowUpper } = this.#solver.program;
    const needs = this.#model.program.rowLower;
    this.#solver.setRowBounds(
      rowLower.map((side, row) => (row < amounts.length ? needs[row] + amounts[row] : side)),
      rowUpper,
    );
    return true;
  }
}
