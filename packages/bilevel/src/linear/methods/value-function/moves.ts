import { absoluteDot, dot, type SparseMatrix, stackRows, TOLERANCES, transpose } from "@io/core-lp/kit";
import { leaderCostsOn } from "../../costs";
import type { Game } from "../../game";
import { columnsWhere } from "../../rows";
import type { Sums } from "./sums";

/** Pairs of steps are tried only among this many. */
const MOST_PAIRED = 400;

/** One column of the follower, up or down by 1. */
type Step = readonly [column: number, sign: number];

const stepsOf = (columns: readonly number[]): Step[] =>
  columns.flatMap((column) => [1, -1].map((sign): Step => [column, sign]));

/** Short moves of the follower's integer columns, which show that a point is no response without a solve. */
export class Moves {
  readonly #game: Game;
  readonly #sums: Sums;
  readonly #steps: readonly Step[];
  readonly #feared: Float64Array | undefined;
  /** The follower's rows, by column. */
  readonly #columns: SparseMatrix;

  constructor(game: Game, sums: Sums) {
    const { program, isFollowerColumn } = game;
    this.#game = game;
    this.#sums = sums;
    this.#steps = stepsOf(columnsWhere(isFollowerColumn, 1).filter((column) => program.integer[column]));
    this.#feared = sums.fearedCost && leaderCostsOn(game);
    this.#columns = transpose(stackRows(sums.rows.map(({ own }) => own)).rows, isFollowerColumn.length);
  }

  /** Whether a move of any length clearly lowers the follower's cost. */
  isImproving(move: Float64Array): boolean {
    const { followerCosts } = this.#game;
    return dot(followerCosts, move) < -TOLERANCES.agreement * absoluteDot(followerCosts, move);
  }

  /** Whether the response that the attitude selects would rather take these steps, if it could. */
  #prefers(steps: readonly Step[]): boolean {
    const change = (costs: Float64Array): number =>
      steps.reduce((sum, [column, sign]) => sum + sign * costs[column], 0);
    const own = change(this.#game.followerCosts);
    const size = Math.abs(this.#game.followerCosts[steps[0][0]]);
    return own < -TOLERANCES.noise * size || (own === 0 && this.#feared !== undefined && change(this.#feared) > 0);
  }

  #moveOf(steps: readonly Step[]): Float64Array {
    const move = new Float64Array(this.#game.isFollowerColumn.length);
    for (const [column, sign] of steps) move[column] += sign;
    return move;
  }

  /** The preferred moves of one step. */
  single(): Float64Array[] {
    return this.#steps.filter((step) => this.#prefers([step])).map((step) => this.#moveOf([step]));
  }

  /** The preferred directions of one continuous column. */
  singleDirections(): Float64Array[] {
    const { program, isFollowerColumn } = this.#game;
    const steps = stepsOf(columnsWhere(isFollowerColumn, 1).filter((column) => !program.integer[column]));
    return steps.filter((step) => this.#prefers([step])).map((step) => this.#moveOf([step]));
  }

  /** The preferred moves of one or two steps that the follower could make from a point of the sums' program. */
  openFrom(point: Float64Array, most: number): Float64Array[] {
    const { lower, upper } = this.#game.program;
    const { starts, indices, values } = this.#columns;
    const { rows } = this.#sums;
    const activities = Float64Array.from(rows, ({ activity }) => activity.unit * point[activity.column]);
    const take = ([column, sign]: Step, direction: number): void => {
      for (let entry = starts[column]; entry < starts[column + 1]; entry++)
        activities[indices[entry]] += direction * sign * values[entry];
    };
    const fits = ([column]: Step): boolean => {
      for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
        const row = indices[entry];
        const margin = TOLERANCES.noise * (1 + Math.abs(activities[row]));
        if (activities[row] < rows[row].lower - margin || activities[row] > rows[row].upper + margin) return false;
      }
      return true;
    };
    const steps = this.#steps.filter(([at, sign]) => point[at] + sign >= lower[at] && point[at] + sign <= upper[at]);
    const found: Float64Array[] = [];
    for (const [index, first] of steps.entries()) {
      take(first, 1);
      if (this.#prefers([first]) && fits(first)) return [this.#moveOf([first])];
      for (let other = 0; other < Math.min(index, MOST_PAIRED) && found.length < most; other++) {
        const second = steps[other];
        if (second[0] === first[0] || !this.#prefers([first, second])) continue;
        take(second, 1);
        if (fits(first) && fits(second)) found.push(this.#moveOf([first, second]));
        take(second, -1);
      }
      take(first, -1);
    }
    return found;
  }
}
