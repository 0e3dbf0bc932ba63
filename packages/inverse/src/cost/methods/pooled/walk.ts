import { dot, type Random, rowOf } from "@io/core-lp/kit";
import { columnOf, type Move, moveIn, type Position, stepOf } from "../../../forward/position";

// A tabu walk through infeasible points, for the rivals that lie more than two moves from any known point. It treats
// `cost < target` as one more row. Each step takes a broken row and makes the move in it that most lowers the
// weighted violation of all rows. Where no move lowers it, the broken rows gain weight, which pushes the walk on.

const STEPS_PER_START = 300;
const TABU_STEPS = { least: 2, most: 6 };
/** What a move's cost counts even while the walk is below the target, beside 1 for the part above it. */
const COST_PULL = 0.1;
const TIE_BREAK = 1e-3;
const MOST_FOUND = 5;
/** The matrix entries that one search may read. It then takes a small share of the time that a MILP would. */
const WORK = { perNonzero: 1000, most: 1_000_000 };

export class Walk {
  /** The weight that each row starts with and gains: one over its mean coefficient. */
  readonly #rowUnits: Float64Array;
  readonly #costUnit: number;
  #rowWeights: Float64Array = new Float64Array();
  #costWeight = 0;
  #cost = 0;
  #workLeft: number;

  constructor(
    readonly position: Position,
    readonly costs: Float64Array,
    readonly target: number,
    readonly random: Random,
  ) {
    const { region } = position;
    const unitOf = (values: Float64Array): number =>
      values.length / (values.reduce((sum, value) => sum + Math.abs(value), 0) || 1);
    this.#rowUnits = region.rowLower.map((_, row) => unitOf(rowOf(region, row).values as Float64Array));
    this.#costUnit = unitOf(costs);
    this.#workLeft = Math.min(WORK.most, WORK.perNonzero * region.rows.values.length);
  }

  /** Feasible points that cost less than the target, from walks that begin at random starts. */
  *search(starts: readonly Float64Array[]): Generator<Float64Array> {
    for (let found = 0; found < MOST_FOUND && this.#workLeft > 0; ) {
      if (!this.#walkFrom(starts[this.random.integer(0, starts.length - 1)])) continue;
      found++;
      yield this.position.point;
    }
  }

  #walkFrom(start: Float64Array): boolean {
    const { position, costs, random } = this;
    position.jumpTo(start);
    this.#workLeft -= position.columns.values.length;
    this.#cost = dot(costs, start);
    this.#rowWeights = this.#rowUnits.slice();
    this.#costWeight = this.#costUnit;
    const tabuUntil = new Int32Array(2 * costs.length);

    for (let step = 1; step <= STEPS_PER_START && this.#workLeft > 0; step++) {
      const broken = this.#brokenRows();
      if (broken.length === 0 && this.#cost < this.target) return true;
      let best = -1;
      let least = Infinity;
      for (const move of this.#movesFor(broken)) {
        if (tabuUntil[move] > step || !position.allows(move)) continue;
        const score = this.#score(move);
        if (score < least) [best, least] = [move, score];
      }
      if (least >= 0) {
        for (const row of broken) this.#rowWeights[row] += this.#rowUnits[row];
        if (this.#cost >= this.target) this.#costWeight += this.#costUnit;
      }
      if (best < 0) continue;
      position.apply(best);
      this.#cost += stepOf(best) * costs[columnOf(best)];
      tabuUntil[best ^ 1] = step + random.integer(TABU_STEPS.least, TABU_STEPS.most);
    }
    return false;
  }

  #brokenRows(): number[] {
    const rows = this.#rowUnits.length;
    const broken: number[] = [];
    for (let row = 0; row < rows; row++) if (this.position.excess(row) > 0) broken.push(row);
    this.#workLeft -= rows;
    return broken;
  }

  /** The moves that help a random broken row, or with none broken those that lower the cost. */
  #movesFor(broken: readonly number[]): Move[] {
    const { position, costs } = this;
    const moves: Move[] = [];
    if (broken.length === 0) {
      for (const column of position.movable) if (costs[column] !== 0) moves.push(moveIn(column, costs[column] < 0));
    } else {
      const row = broken[this.random.integer(0, broken.length - 1)];
      const { starts } = position.region.rows;
      for (let entry = starts[row]; entry < starts[row + 1]; entry++) moves.push(position.repairBy(row, entry));
    }
    return moves;
  }

  /** How a move would change the weighted violation. */
  #score(move: Move): number {
    const { position } = this;
    const { starts, indices, values } = position.columns;
    const column = columnOf(move);
    const change = stepOf(move) * this.costs[column];
    const above = this.#cost - this.target;
    let score = this.#costWeight * (Math.max(0, above + change) - Math.max(0, above) + COST_PULL * change);
    for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
      const row = indices[entry];
      score += this.#rowWeights[row] * (position.excess(row, stepOf(move) * values[entry]) - position.excess(row));
    }
    this.#workLeft -= 1 + starts[column + 1] - starts[column];
    return score + this.random.uniform(0, TIE_BREAK);
  }
}
