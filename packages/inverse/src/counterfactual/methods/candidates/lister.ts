import {
  eachIntegerPoint,
  type Program,
  type Row,
  type Run,
  relaxation,
  rowFromTerms,
  rowOf,
  stackRows,
  type Term,
  TOLERANCES,
} from "@io/core-lp/kit";
import { HALF, solveOnce } from "../../changed";

// Lists the solutions of a binary program whose whole costs lie in a window. On a knapsack that is far faster than the
// engine, which finds one at a time. The search looks at each row alone, so it gets one more that sums them up: with
// the relaxation's duals π and reduced costs d,  d·x <= ceiling - π·sides.  The largest reduced costs are settled first.

/** The steps that one listing may take. The engine is at its worst on a small knapsack, and at its best with many rows. */
const PATIENCE = { knapsack: 2e8, other: 1e5 };
const KNAPSACK = { rows: 3, columns: 64 };

const POLL_EVERY_STEPS = 4096;

export interface Window {
  readonly floor: number;
  readonly ceiling: number;
  /** The listing ends with this many solutions. */
  readonly most: number;
  /** Rows from this position on only help the search, since `accepts` implies them. */
  readonly firstHint?: number;
  accepts(point: Float64Array): boolean;
}

export interface Listing {
  readonly points: Float64Array[];
  /** No solution of the program costs less. */
  readonly least: number;
}

function summaryRow(program: Program, duals: Float64Array, ceiling: number): { row: Row; reduced: Float64Array } {
  const reduced = program.costs.slice();
  let [room, size] = [ceiling, Math.abs(ceiling)];
  duals.forEach((dual, position) => {
    const { indices, values, lower, upper } = rowOf(program, position);
    const side = dual > 0 ? lower : upper;
    if (dual === 0 || !Number.isFinite(side)) return;
    room -= dual * side;
    size += Math.abs(dual * side);
    for (let entry = 0; entry < indices.length; entry++) reduced[indices[entry]] -= dual * values[entry];
  });
  return { row: rowFromTerms(reduced.entries(), -Infinity, room + HALF + TOLERANCES.noise * size), reduced };
}

export class Lister {
  readonly #run: Run;
  #patience: number;

  /** `fixed` is the part of the model that does not move. */
  constructor(fixed: Pick<Program, "lower" | "rowLower">, run: Run) {
    this.#run = run;
    const isKnapsack = fixed.rowLower.length < KNAPSACK.rows && fixed.lower.length <= KNAPSACK.columns;
    this.#patience = isKnapsack ? PATIENCE.knapsack : PATIENCE.other;
  }

  /** Gives nothing if the search takes too long. From then on, it leaves all to the engine. */
  async list(program: Program, window: Window): Promise<Listing | undefined> {
    if (this.#patience === 0) return undefined;
    const { status, bound, rowDuals } = await solveOnce(this.#run, relaxation(program));
    if (status === "infeasible") return { points: [], least: Infinity };
    if (status !== "optimal" || !rowDuals) return undefined;
    const least = Math.ceil(bound - HALF - TOLERANCES.feasibility * Math.abs(bound));
    if (least > window.ceiling) return { points: [], least };

    const { floor, ceiling, firstHint = Infinity } = window;
    const { row, reduced } = summaryRow(program, rowDuals, ceiling);
    const own = [...rowDuals.keys()].filter((position) => position < firstHint || rowDuals[position] !== 0);
    const rows = [row, rowFromTerms(program.costs.entries(), floor, ceiling), ...own.map((at) => rowOf(program, at))];
    const order = [...reduced.keys()].sort((first, second) => Math.abs(reduced[second]) - Math.abs(reduced[first]));
    const points = this.#search(program, rows, order, window);
    return points && { points, least };
  }

  #search(program: Program, rows: readonly Row[], order: number[], window: Window): Float64Array[] | undefined {
    const places = new Int32Array(order.length);
    for (const [place, column] of order.entries()) places[column] = place;
    const reordered = ({ indices, values, lower, upper }: Row): Row => {
      const terms = Array.from(indices, (column, entry): Term => [places[column], values[entry]]);
      return rowFromTerms(terms, lower, upper);
    };
    const [lower, upper] = [program.lower, program.upper].map((ends) => Float64Array.from(order, (at) => ends[at]));
    const region = { lower, upper, integer: program.integer, ...stackRows(rows.map(reordered)) };
    let steps = 0;
    const goesOn = (): boolean => ++steps % POLL_EVERY_STEPS > 0 || (steps < this.#patience && !this.#run.mustStop());
    const search = eachIntegerPoint(region, goesOn);
    const points: Float64Array[] = [];
    const point = new Float64Array(order.length);
    while (points.length < window.most) {
      const found = search.next();
      if (found.done && !found.value) this.#patience = 0;
      if (found.done) return found.value ? points : undefined;
      for (let place = 0; place < order.length; place++) point[order[place]] = found.value[place];
      if (window.accepts(point)) points.push(point.slice());
    }
    return points;
  }
}
