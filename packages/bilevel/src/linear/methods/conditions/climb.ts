import {
  type Box,
  type ComplementaryPair,
  type Program,
  type Run,
  relaxation,
  type Solver,
  solveOrGiveUp,
  TOLERANCES,
} from "@io/core-lp/kit";
import type { Multipliers } from "./multipliers";

// Where the pairs with a positive multiplier are held tight, every point is a response, and the best is an LP's optimum.
// The climb goes from one such piece to the next: to the one that its optimum also lies in, and when that gains nothing,
// to one without a pair that is in the leader's way.

interface Foothold {
  readonly point: Float64Array;
  readonly cost: number;
  /** The multipliers that define its piece. */
  readonly sizes: Float64Array;
}

/** A box with the columns of the pairs that have a multiplier held at their sides. */
function tightened(box: Box, pairs: readonly ComplementaryPair[], sizes: Float64Array): Box {
  const [lower, upper] = [box.lower.slice(), box.upper.slice()];
  pairs.forEach(({ column, side }, pair) => {
    if (sizes[pair] === 0) return;
    lower[column] = Math.max(lower[column], side);
    upper[column] = Math.min(upper[column], side);
  });
  return { lower, upper };
}

export class Climber {
  readonly #program: Program;
  readonly #pairs: readonly ComplementaryPair[];
  readonly #multipliers: Multipliers;
  readonly #solver: Solver;

  static async open(
    program: Program,
    pairs: readonly ComplementaryPair[],
    multipliers: Multipliers,
    run: Run,
  ): Promise<Climber> {
    return new Climber(
      program,
      pairs,
      multipliers,
      await run.open(relaxation(program), { repeated: true, withoutPresolve: true }),
    );
  }

  private constructor(program: Program, pairs: readonly ComplementaryPair[], multipliers: Multipliers, solver: Solver) {
    this.#program = program;
    this.#pairs = pairs;
    this.#multipliers = multipliers;
    this.#solver = solver;
  }

  /** A good point near one whose integer columns are whole, and stay. Pairs are let go only while its cost is below `promising`. */
  async climb(start: Float64Array, promising: number): Promise<Foothold | undefined> {
    const { integer, lower, upper } = this.#program;
    const held = (bounds: Float64Array): Float64Array =>
      bounds.map((bound, column) => (integer[column] ? start[column] : bound));
    const box = { lower: held(lower), upper: held(upper) };
    const step = async (from: Float64Array, cost: number, released?: number): Promise<Foothold | undefined> => {
      const sizes = await this.#multipliers.fit(this.#multipliers.slacksAt(from), (pair) => pair === released);
      if (typeof sizes === "string") return undefined;
      const piece = tightened(box, this.#pairs, sizes);
      this.#solver.setBounds(piece.lower, piece.upper);
      const solution = await solveOrGiveUp(this.#solver);
      if (solution?.status !== "optimal" || !solution.point) return undefined;
      const { point, objective } = solution;
      const isBetter = objective + TOLERANCES.gap * Math.abs(objective) < cost;
      return isBetter ? { point, cost: objective, sizes } : undefined;
    };
    let best = await step(start, Infinity);
    for (let [tried, pair] = [0, 0]; best && tried <= this.#pairs.length; tried++) {
      const released = tried === 0 ? undefined : pair++ % this.#pairs.length;
      if (released !== undefined && best.cost >= promising) break;
      if (released !== undefined && best.sizes[released] === 0) continue;
      const next: Foothold | undefined = await step(best.point, best.cost, released);
      if (next) [best, tried] = [next, -1];
    }
    return best;
  }
}
