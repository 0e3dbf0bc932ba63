import {
  hasIntegers,
  largestMagnitude,
  type MasterStep,
  ProgramBuilder,
  type Row,
  type Run,
  type Solver,
} from "@io/core-lp/kit";
import { directionTo, MOST_ROUNDING, type Rival, relativeGain } from "../forward/rival";
import { addCostColumns, type CostColumns, overColumns, readCosts, withoutNormRows } from "./master-program";
import { type CostProblem, type Costs, distanceOf } from "./problem";

// Master (8) of Bodur, Chan and Zhu: the nearest allowed costs under which no known rival beats its plan,
//
//   c_d·(x - x̂_d) >= 0  for each rival point x,      c_d·r >= 0  for each rival ray r.
//
// The rays stand in for the paper's rows (8c) and (8d), which keep the forward problem bounded.

/** The master's costs, and the rivals that keep them from being nearer. */
export interface Proposal extends Costs {
  readonly binding: readonly Rival[];
  /** The relative error that the master's own cuts show in these costs. */
  readonly rounding: number;
}

interface Cut {
  readonly rival: Rival;
  /** The way from the plan to the rival, as a sparse vector. */
  readonly indices: readonly number[];
  readonly values: readonly number[];
  /** Equal for cuts that say the same. */
  readonly key: string;
  /** The solves in a row in which it did not bind. */
  idle: number;
}

/** An idle cut leaves after this many solves, once there are many. A search that still needs it finds it again. */
const MOST_IDLE = 20;
const FEW_CUTS = 200;
const KEY_DIGITS = 12;
const ERROR_MARGIN = 2;

export class Master {
  readonly #problem: CostProblem;
  readonly #columns: CostColumns;
  readonly #solver: Solver;
  readonly #firstCutRow: number;
  readonly #hasWholeCosts: boolean;
  /** The longest step that any cut takes in each column. */
  readonly #reach: Float64Array;
  readonly #run: Run;
  readonly #keys = new Set<string>();
  #cuts: Cut[] = [];
  #boundAtLastPurge = 0;

  private constructor(problem: CostProblem, columns: CostColumns, solver: Solver, run: Run) {
    const { program } = solver;
    this.#run = run;
    this.#reach = new Float64Array(problem.model.costs.length);
    this.#problem = problem;
    this.#columns = columns;
    this.#solver = solver;
    this.#firstCutRow = program.rowLower.length;
    this.#hasWholeCosts = hasIntegers(program);
  }

  static async open(problem: CostProblem, run: Run): Promise<Master> {
    const builder = new ProgramBuilder();
    const columns = addCostColumns(builder, problem);
    return new Master(problem, columns, await run.open(builder.build(), { repeated: true }), run);
  }

  /** Every rival in the master. */
  get rivals(): Rival[] {
    return this.#cuts.map(({ rival }) => rival);
  }

  /** Returns how many of the rivals give a cut that the master did not have. */
  add(rivals: readonly Rival[]): number {
    const rows: Row[] = [];
    for (const rival of rivals) {
      const direction = directionTo(rival, this.#problem.observations[rival.observation].point);
      const indices: number[] = [];
      for (let column = 0; column < direction.length; column++) if (direction[column] !== 0) indices.push(column);
      const values = indices.map((column) => direction[column]);
      const owner = this.#problem.fit === "shared" ? 0 : rival.observation;
      const key = `${owner};${indices};${values.map((value) => (Number.isInteger(value) ? value : value.toPrecision(KEY_DIGITS)))}`;
      if (indices.length === 0 || this.#keys.has(key)) continue;
      this.#keys.add(key);
      for (const column of indices) this.#reach[column] = Math.max(this.#reach[column], Math.abs(direction[column]));
      this.#cuts.push({ rival, indices, values, key, idle: 0 });
      rows.push(
        overColumns(this.#problem, this.#columns.each[rival.observation], {
          indices,
          values,
          lower: 0,
          upper: Infinity,
        }),
      );
    }
    this.#solver.addRows(rows);
    return rows.length;
  }

  async solve(): Promise<MasterStep<Proposal>> {
    let solution = await this.#solver.solve();
    if (solution.status !== "optimal" && !this.#hasWholeCosts) {
      // A basis that many cuts have worn down can make the engine misjudge, so bad news is confirmed from scratch.
      this.#solver.close();
      solution = await this.#solver.solve();
    }
    const { status, point, rowDuals } = solution;
    if (status !== "optimal" || !point) {
      return { status: status === "infeasible" && (await this.#isInfeasibleWithoutNorm()) ? status : "undecided" };
    }
    const costs = readCosts(this.#problem, this.#columns, point, this.#reach);
    const bound = distanceOf(this.#problem, costs);
    // Whole costs have no duals, and a cut with slack may be just what rules out the next whole number.
    this.#cuts.forEach((cut, index) => {
      cut.idle = this.#hasWholeCosts || rowDuals?.[this.#firstCutRow + index] !== 0 ? 0 : cut.idle + 1;
    });
    const binding = this.#cuts.filter(({ idle }) => idle === 0).map(({ rival }) => rival);
    const rounding = this.#roundingIn(costs);
    this.#purge(bound);
    return { status, proposal: { ...costs, binding, rounding }, bound };
  }

  async #isInfeasibleWithoutNorm(): Promise<boolean> {
    const plain = withoutNormRows(this.#problem);
    if (!plain) return true;
    const twin = await Master.open(plain, this.#run);
    twin.add(this.rivals);
    return (await twin.solve()).status === "infeasible";
  }

  /** The master cannot react to a gain as small as those that it leaves on the cuts that it has. */
  #roundingIn({ each }: Costs): number {
    const { observations, precision } = this.#problem;
    let worst = 0;
    for (const { rival, indices, values } of this.#cuts) {
      const costs = each[rival.observation];
      let change = 0;
      for (let entry = 0; entry < indices.length; entry++) change += costs[indices[entry]] * values[entry];
      if (change >= -precision.resolution * Math.min(1, largestMagnitude(values))) continue;
      worst = Math.max(
        worst,
        relativeGain(costs, directionTo(rival, observations[rival.observation].point), precision),
      );
    }
    return Math.min(ERROR_MARGIN * worst, MOST_ROUNDING);
  }

  /** Cuts leave only after the bound has risen, so the loop cannot cycle. */
  #purge(bound: number): void {
    const stale = [...this.#cuts.keys()].filter((index) => this.#cuts[index].idle > MOST_IDLE);
    if (stale.length < Math.max(FEW_CUTS, this.#cuts.length / 2) || bound <= this.#boundAtLastPurge) return;
    this.#boundAtLastPurge = bound;
    this.#solver.removeRows(stale.map((index) => this.#firstCutRow + index));
    for (const index of stale) this.#keys.delete(this.#cuts[index].key);
    this.#cuts = this.#cuts.filter(({ idle }) => idle <= MOST_IDLE);
  }
}
