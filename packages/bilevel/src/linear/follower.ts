import {
  absoluteDot,
  type Box,
  dot,
  fixIntegers,
  hasIntegers,
  type Program,
  type Region,
  type Run,
  relaxation,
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

/** What the follower's last solve found. Only an LP has duals. */
export interface Optimum {
  readonly point: Float64Array;
  readonly rowDuals: Float64Array | null;
}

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
  readonly #game: Game;
  readonly #step: number;
  #solver!: Solver;
  /** For a follower with both kinds of variable: the LP that is left once its integers are fixed. */
  #rest: Solver | undefined;

  static async open(game: Game, run: Run): Promise<Follower> {
    const follower = new Follower(game);
    const { program } = follower;
    const settings = { repeated: true, hasScaledCosts: true };
    follower.#solver = await run.open(program, settings);
    const hasContinuous = game.isFollowerColumn.some((flag, column) => flag && !program.integer[column]);
    if (hasIntegers(program) && hasContinuous && follower.#step === 0)
      follower.#rest = await run.open(relaxation(program), settings);
    return follower;
  }

  private constructor(game: Game) {
    const { program, isFollowerColumn, followerCosts, followerRows } = game;
    const integer = program.integer.map((flag, column) => flag & isFollowerColumn[column]);
    const rows = followerRows.map((row) => rowOf(program, row));
    const cost = rowOfCosts(followerCosts);
    if (integer.includes(1)) rows.push(cost);
    this.program = { ...program, costs: followerCosts, integer, ...stackRows(rows) };
    this.#game = game;
    this.#step = stepOf(cost, integer);
  }

  /** Whether `amongOptima` may solve more than once, and must be able to tell that a set is empty. */
  get isRough(): boolean {
    return hasIntegers(this.program) && this.#step === 0;
  }

  /** Solves with gap 0. Of `decision`, only the linking columns are read. */
  async solve(decision: Float64Array): Promise<Solution> {
    const { isFollowerColumn, linking } = this.#game;
    const [lower, upper] = [this.program.lower, this.program.upper].map((bounds) =>
      bounds.map((bound, column) => (isFollowerColumn[column] ? bound : 0)),
    );
    for (const column of linking) lower[column] = upper[column] = decision[column];
    this.#solver.setBounds(lower, upper);
    const found = await this.#solver.solve();
    const exact = await this.#solveRest(found);
    return exact ? { ...exact, rowDuals: null } : found;
  }

  async #solveRest({ status, point }: Solution): Promise<Solution | undefined> {
    if (!this.#rest || status !== "optimal" || !point) return undefined;
    this.#rest.setBounds(...fixIntegers(this.#solver.program, point));
    const rest = await this.#rest.solve();
    return rest.status === "optimal" ? rest : undefined;
  }

  /**
   * Lets `choose` solve some program over the optimal set of the last solve, which it gets as sides of `program`.
   * An integer follower's set is given by its cost row. Within the engine's tolerance of that row, continuous columns can
   * stray far if their costs nearly tie, so they are then chosen again on the exact face at the integers that were found.
   */
  async amongOptima({ point, rowDuals }: Optimum, choose: (optimal: Sides) => Promise<Solution>): Promise<Solution> {
    const solved = this.#solver.program;
    if (rowDuals) return choose(optimalFace(solved, rowDuals));
    const within = (slack: number): Promise<Solution> =>
      choose({ ...solved, rowUpper: solved.rowUpper.with(-1, dot(solved.costs, point) + slack) });
    if (this.#step > 0) return within(this.#step / 2);
    const size = absoluteDot(solved.costs, point);
    let rough = await within(TOLERANCES.arithmetic * size);
    // Rounding errors can make so thin a set seem empty.
    if (!rough.point && size > 0) rough = await within(TOLERANCES.noise * size);
    const rest = await this.#solveRest(rough);
    if (!this.#rest || !rest?.rowDuals) return rough;
    const exact = await choose(optimalFace(this.#rest.program, rest.rowDuals));
    return exact.status === "optimal" ? exact : rough;
  }
}
