import {
  absoluteDot,
  type Box,
  dot,
  hasIntegers,
  type Program,
  type Region,
  type Run,
  rowOf,
  type Solution,
  type Solver,
  stackRows,
  TOLERANCES,
} from "@io/core-lp/kit";
import { optimalFace } from "../levels/optimal-face";
import { stepOf } from "./costs";
import type { Game } from "./problem";
import { rowOfCosts } from "./rows";

/** The sides of a region's rows and columns. */
export type Sides = Box & Pick<Region, "rowLower" | "rowUpper">;

/** A box with some columns fixed at their values in a point. */
export function fixedAt({ lower, upper }: Box, columns: readonly number[], point: Float64Array): Box {
  const box = { lower: lower.slice(), upper: upper.slice() };
  for (const column of columns) box.lower[column] = box.upper[column] = point[column];
  return box;
}

/** The follower's own problem, at one decision after another. The leader's columns stay in it, fixed. */
export class Follower {
  /** Its rows are the game's `followerRows`, and for an integer follower one more: its cost, without sides. */
  readonly program: Program;
  /** Whether its optimal set is described with rounding errors, so that it may seem empty. */
  readonly isMixed: boolean;
  readonly #game: Game;
  readonly #step: number;
  readonly #solver: Solver;

  static async open(game: Game, run: Run): Promise<Follower> {
    const { program, isFollowerColumn, followerCosts, followerRows } = game;
    const integer = program.integer.map((flag, column) => flag & isFollowerColumn[column]);
    const rows = followerRows.map((row) => rowOf(program, row));
    if (integer.includes(1)) rows.push(rowOfCosts(followerCosts));
    const own = { ...program, costs: followerCosts, integer, ...stackRows(rows) };
    return new Follower(game, own, await run.open(own, { repeated: true, hasScaledCosts: true }));
  }

  private constructor(game: Game, program: Program, solver: Solver) {
    this.program = program;
    this.#game = game;
    this.#solver = solver;
    const cost = rowOfCosts(program.costs);
    this.#step = stepOf(cost, program.integer);
    this.isMixed = hasIntegers(program) && this.#step === 0 && cost.values.length > 0;
  }

  /** Solves with gap 0. Of `decision`, only the linking columns are read. */
  solve(decision: Float64Array): Promise<Solution> {
    const { isFollowerColumn, linking } = this.#game;
    const [lower, upper] = [this.program.lower, this.program.upper].map((bounds) =>
      bounds.map((bound, column) => (isFollowerColumn[column] ? bound : 0)),
    );
    for (const column of linking) lower[column] = upper[column] = decision[column];
    this.#solver.setBounds(lower, upper);
    return this.#solver.solve();
  }

  /** The optimal set of the last solve, as sides of `program`. `leeway` is a share of the optimum's size. */
  optimalSet(point: Float64Array, rowDuals: Float64Array | null, leeway: number = TOLERANCES.arithmetic): Sides {
    const solved = this.#solver.program;
    if (rowDuals) return optimalFace(solved, rowDuals);
    const slack = this.#step > 0 ? this.#step / 2 : leeway * absoluteDot(solved.costs, point);
    return { ...solved, rowUpper: solved.rowUpper.with(-1, dot(solved.costs, point) + slack) };
  }
}
