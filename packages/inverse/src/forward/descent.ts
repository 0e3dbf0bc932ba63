import { columnOf, type Move, moveIn, type Position, stepOf } from "./position";

// Descent by one or two integer columns, in plain arithmetic, which costs next to nothing beside a MILP. The first
// move saves something. If it breaks a row, a second move in that row may mend it.

const MOST_STEPS = 50;

interface Improvement {
  readonly moves: readonly Move[];
  readonly saving: number;
}

export class Descent {
  /** A saving up to `resolution` counts as none. */
  constructor(
    readonly position: Position,
    readonly costs: Float64Array,
    readonly resolution: number,
  ) {}

  /** For each move that saves something, the best feasible neighbor that begins with it. The cheapest comes first. */
  *neighbors(point: Float64Array): Generator<Float64Array> {
    for (const { moves } of this.#improvementsAt(point)) {
      const neighbor = point.slice();
      for (const move of moves) neighbor[columnOf(move)] += stepOf(move);
      yield neighbor;
    }
  }

  /** From each start that can be improved, the point at which the best improvements end. */
  *descents(starts: readonly Float64Array[]): Generator<Float64Array> {
    for (const start of starts) {
      let point = start;
      for (let step = 0; step < MOST_STEPS; step++) {
        const [better] = this.neighbors(point);
        if (!better) break;
        point = better;
      }
      if (point !== start) yield point;
    }
  }

  #improvementsAt(point: Float64Array): Improvement[] {
    const { position, costs } = this;
    const found: Improvement[] = [];
    position.jumpTo(point);
    for (const column of position.movable) {
      const saving = Math.abs(costs[column]);
      const first = moveIn(column, costs[column] < 0);
      if (saving <= this.resolution || !position.allows(first)) continue;
      position.apply(first);
      const broken = this.#brokenRow(first);
      const second = broken < 0 ? -1 : this.#cheapestRepair(first, broken, saving - this.resolution);
      if (broken < 0) found.push({ moves: [first], saving });
      else if (second >= 0)
        found.push({ moves: [first, second], saving: saving - stepOf(second) * costs[columnOf(second)] });
      position.apply(first ^ 1);
    }
    return found.sort((a, b) => b.saving - a.saving);
  }

  /** The shortest broken row among those of a move's column, or -1. */
  #brokenRow(move: Move): number {
    const { starts, indices } = this.position.columns;
    const rowStarts = this.position.region.rows.starts;
    let shortest = -1;
    let least = Infinity;
    for (let entry = starts[columnOf(move)]; entry < starts[columnOf(move) + 1]; entry++) {
      const row = indices[entry];
      const length = rowStarts[row + 1] - rowStarts[row];
      if (length < least && this.position.excess(row) > 0) {
        shortest = row;
        least = length;
      }
    }
    return shortest;
  }

  /** The cheapest move in a broken row that leaves every row whole and costs less than `budget`, or -1. */
  #cheapestRepair(first: Move, row: number, budget: number): Move {
    const { position } = this;
    const { starts, values } = position.region.rows;
    let best = -1;
    let least = budget;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const move = position.repairBy(row, entry);
      const cost = stepOf(move) * this.costs[columnOf(move)];
      if (cost >= least || !position.allows(move) || position.excess(row, stepOf(move) * values[entry]) > 0) continue;
      position.apply(move);
      if (this.#brokenRow(first) < 0 && this.#brokenRow(move) < 0) {
        best = move;
        least = cost;
      }
      position.apply(move ^ 1);
    }
    return best;
  }
}
