import { ALONE, dot, OBJECTIVE, type ParametricProgram, ParametricSolver, type Run } from "@io/core-lp/kit";

/** `intercept + slope·ξ`: what one solution of the LP's dual is worth. It never exceeds the LP's optimum. */
export interface Piece {
  readonly intercept: number;
  readonly slope: Float64Array;
}

/** The LP's optimum at a point, and the piece that touches it there. */
export interface Height extends Piece {
  readonly point: Float64Array;
  readonly value: number;
}

/** The optimum's change per unit of each parameter, given the rows' duals. */
export function slopeOf({ uncertain }: ParametricProgram, size: number, rowDuals: Float64Array): Float64Array {
  const slope = new Float64Array(size);
  for (const { row, column, parameter, value } of uncertain) {
    if (column === ALONE) slope[parameter] += row === OBJECTIVE ? value : -value * rowDuals[row];
  }
  return slope;
}

/** The remembered points hold at most this many numbers. */
const MOST_KEPT_NUMBERS = 500_000;

/** The optimum of an LP as a function of its parameters, by warm solves. Its pieces assume that costs are certain. */
export class Surface {
  readonly #solver: ParametricSolver;
  readonly #known = new Map<string, Height>();

  constructor(
    readonly program: ParametricProgram,
    run: Run,
  ) {
    this.#solver = new ParametricSolver(run);
  }

  /** Gives nothing if the LP has no optimum there, or if the run must stop. */
  async at(point: Float64Array): Promise<Height | undefined> {
    const key = point.join();
    const known = this.#known.get(key);
    if (known) return known;
    const { status, objective, rowDuals } = await this.#solver.solveAt(this.program, point);
    if (status !== "optimal" || !rowDuals) return undefined;
    if (this.#known.size * point.length > MOST_KEPT_NUMBERS) this.#known.clear();
    const slope = slopeOf(this.program, point.length, rowDuals);
    const height = { point, value: objective, slope, intercept: objective - dot(slope, point) };
    this.#known.set(key, height);
    return height;
  }

  /** A piece that is at most 0 wherever the LP is feasible, and is the rows' least violation at this point. */
  async wallAt(point: Float64Array): Promise<Piece | undefined> {
    const { objective, rowDuals } = await this.#solver.violationAt(this.program, point);
    if (!rowDuals) return undefined;
    const uncertain = this.program.uncertain.filter(({ row }) => row !== OBJECTIVE);
    const slope = slopeOf({ ...this.program, uncertain }, point.length, rowDuals);
    return { slope, intercept: objective - dot(slope, point) };
  }

  close(): void {
    this.#solver.close();
  }
}
