import { multiply, type Run, type Solver, type SparseMatrix, transpose } from "@io/core-lp/kit";
import { bannedShare, type Interdiction } from "./detect";
import { asKnapsack, type Knapsack, packKnapsack } from "./knapsack";

/** The follower of an interdiction, facing bans that may be partial. */
export class Packer {
  /** Set if the follower is solved without the engine. */
  readonly knapsack: Knapsack | undefined;
  readonly #interdiction: Interdiction;
  readonly #solver: Solver;
  readonly #columns: SparseMatrix;

  static async open(interdiction: Interdiction, run: Run): Promise<Packer> {
    return new Packer(interdiction, await run.open(interdiction.packing, { repeated: true, hasScaledCosts: true }));
  }

  private constructor(interdiction: Interdiction, solver: Solver) {
    const { packing } = interdiction;
    this.knapsack = asKnapsack(packing);
    this.#interdiction = interdiction;
    this.#solver = solver;
    this.#columns = transpose(packing.rows, packing.costs.length);
  }

  /**
   * The best packing when each item's profit shrinks by the share to which `decision` bans it. A banned item profits
   * nothing, which is as good as forbidding it, since it can be dropped. Gives nothing if the engine cannot tell.
   */
  async pack(decision?: Float64Array): Promise<Float64Array | undefined> {
    const { packing, bans } = this.#interdiction;
    const shareOf = (item: number): number => (decision ? bannedShare(bans.get(item), decision) : 0);
    const profits = packing.costs.map((cost, item) => (0 - cost) * Math.max(0, 1 - shareOf(item)));
    let best = this.knapsack && packKnapsack(this.knapsack, profits);
    if (!best) {
      this.#solver.setCosts(profits.map((profit) => 0 - profit));
      const { status, point } = await this.#solver.solve();
      if (status !== "optimal" || !point) return undefined;
      best = point;
    }
    return this.#filled(best, profits);
  }

  /** Adds banned items while there is room. They change nothing here, and make the cut stronger elsewhere. */
  #filled(point: Float64Array, profits: Float64Array): Float64Array {
    const { packing, bans } = this.#interdiction;
    const { starts, indices, values } = this.#columns;
    const activities = multiply(packing.rows, point);
    const banned = [...bans.keys()].filter((item) => profits[item] === 0);
    for (const item of banned.sort((one, other) => packing.costs[one] - packing.costs[other])) {
      let room = packing.upper[item] - point[item];
      for (let entry = starts[item]; entry < starts[item + 1]; entry++) {
        const [row, value] = [indices[entry], values[entry]];
        if (value !== 0)
          room = Math.min(room, ((value > 0 ? packing.rowUpper : packing.rowLower)[row] - activities[row]) / value);
      }
      if (packing.integer[item]) room = Math.floor(room);
      if (!(room > 0 && room < Infinity)) continue;
      point[item] += room;
      for (let entry = starts[item]; entry < starts[item + 1]; entry++)
        activities[indices[entry]] += room * values[entry];
    }
    return point;
  }
}
