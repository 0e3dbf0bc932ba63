import {
  type Affine,
  addDigits,
  affineAt,
  columnOf,
  combine,
  constantOf,
  type Digits,
  ProgramBuilder,
  type Run,
  type Solution,
  type SolveRequest,
  type Term,
} from "@io/core-lp/kit";
import { ChangeColumns } from "./change-columns";
import { atSolution, broken, CONSTANT, type Form, greatestOver, leastOver, loosest, nonnegative } from "./forms";
import { type Grid, within } from "./grid";
import { type CounterfactualProblem, marginOver } from "./problem";

// Models (7), (13), (14) and (18) of Engelhardt, Kurtz, Birbil and Ralphs, with several mutable rows as in Remark 3.
//
//   minimize the effort of steps k, over k and a favored x that is feasible under k,
//   such that for each rival y:  c(k)·x <= c(k)·y - margin,  or y breaks a mutable side under k.
//
// x is written in binary digits, and each product of steps and a digit is a column, which is exact at a whole digit.
// Every big-M is the range of its own expression. If the objective does not move, the rivals are in the order of their
// values, and one chain of binaries says which of them x has passed.

/** What the master chooses. */
export interface Proposal {
  readonly steps: Float64Array;
  readonly solution: Float64Array;
}

export class Master {
  readonly #problem: CounterfactualProblem;
  readonly #grid: Grid;
  readonly #cutoff: number;
  readonly #builder: ProgramBuilder;
  readonly #changes: ChangeColumns;
  readonly #digits = new Map<number, Digits>();
  readonly #products = new Map<number, Affine>();
  /** The objective of the chosen solution under the chosen parameters. */
  readonly #value: Affine;

  /** Only efforts below the cutoff are wanted. The solution has the first columns. */
  constructor(problem: CounterfactualProblem, cutoff: number) {
    this.#problem = problem;
    this.#cutoff = cutoff;
    this.#grid = within(problem.grid, cutoff);
    this.#builder = ProgramBuilder.from(problem.region);
    this.#changes = new ChangeColumns(this.#builder, this.#grid);
    for (const condition of problem.favored) this.#require(condition);
    for (const side of problem.sides) this.#require(this.#linearized(side));
    this.#value = this.#linearized(problem.objective);
  }

  #require(...parts: readonly Affine[]): void {
    this.#builder.add(nonnegative(combine(parts.map((part) => [part, 1]))));
  }

  #addBinary(): number {
    return this.#builder.addColumn({ upper: 1, integer: true });
  }

  #steps(parameter: number, factor: number): Affine {
    return this.#changes.inColumns(columnOf(parameter, factor));
  }

  /** A column that equals a parameter's steps times a digit. The last two rows make a fractional digit pay for them. */
  #timesDigit(parameter: number, digit: number): number {
    const [fewest, most] = [this.#grid.lower[parameter], this.#grid.upper[parameter]];
    const product = this.#builder.addColumn({ lower: fewest, upper: most });
    for (const [sign, end, part] of [
      [1, most, this.#changes.up[parameter]],
      [-1, fewest, this.#changes.down[parameter]],
    ]) {
      const [reach, other] = [sign * end, columnOf(product, -sign)];
      this.#require(columnOf(digit, reach), other);
      this.#require(constantOf(reach), columnOf(digit, -reach), this.#steps(parameter, -sign), columnOf(product, sign));
      this.#require(columnOf(part), other);
    }
    return product;
  }

  /** A parameter's steps times its variable. */
  #product(parameter: number, column: number): Affine {
    if (column === CONSTANT) return this.#steps(parameter, 1);
    if (this.#grid.lower[parameter] === this.#grid.upper[parameter]) return constantOf(0);
    const { lower, upper } = this.#problem.region;
    const digits = this.#digits.get(column) ?? addDigits(this.#builder, column, lower[column], upper[column]);
    this.#digits.set(column, digits);
    const product = this.#products.get(parameter) ?? {
      constant: 0,
      terms: [
        ...this.#steps(parameter, digits.lower).terms,
        ...digits.bits.map((digit, place): Term => [this.#timesDigit(parameter, digit), 2 ** place]),
      ],
    };
    this.#products.set(parameter, product);
    return product;
  }

  #linearized(form: Form): Affine {
    const moves = form.moves.map(
      ({ parameter, column, amount }) => [this.#product(parameter, column), amount] as const,
    );
    return combine([[form, 1], ...moves]);
  }

  /** For each mutable side that a solution can break, an expression in the steps that is nonnegative if it does. */
  #waysOut(rival: Float64Array): Affine[] {
    const ways = this.#problem.sides.map((side) => broken(atSolution(side, rival)));
    return ways.filter((way) => greatestOver(way, this.#grid) >= 0);
  }

  /** If the binary is 1, one of the ways is taken. */
  #requireOneOf(ways: readonly Affine[], binary: number): void {
    const picks = ways.length === 1 ? [binary] : ways.map(() => this.#addBinary());
    if (ways.length !== 1) this.#require(columnOf(binary, -1), ...picks.map((pick) => columnOf(pick)));
    ways.forEach((way, index) => {
      const bigM = Math.max(0, -leastOver(way, this.#grid));
      this.#require(this.#changes.inColumns(way), constantOf(bigM), columnOf(picks[index], -bigM));
    });
  }

  #addChain(rivals: readonly Float64Array[], top: number): void {
    const levelOf = (rival: Float64Array): number =>
      affineAt(this.#problem.objective, rival) - marginOver(this.#problem, rival);
    const levels = [...new Set([...rivals.map(levelOf).filter((level) => level < top), top])].sort((a, b) => a - b);
    const passed = new Map(levels.slice(0, -1).map((level) => [level, this.#addBinary()]));
    const binaries = [...passed.values()];
    const rises = binaries.map((binary, index) => columnOf(binary, levels[index + 1] - levels[index]));
    this.#require(constantOf(levels[0]), ...rises, combine([[this.#value, -1]]));
    for (let index = 1; index < binaries.length; index++)
      this.#require(columnOf(binaries[index - 1]), columnOf(binaries[index], -1));
    for (const rival of rivals) {
      const binary = passed.get(levelOf(rival));
      if (binary !== undefined) this.#requireOneOf(this.#waysOut(rival), binary);
    }
  }

  /** Call it once, with all the rivals. */
  addRivals(rivals: readonly Float64Array[]): this {
    const { objective, region } = this.#problem;
    const top = greatestOver(loosest(objective, this.#grid, region), region);
    if (objective.moves.length === 0) this.#addChain(rivals, top);
    else for (const rival of rivals) this.#addRival(rival, top);
    return this;
  }

  #addRival(rival: Float64Array, top: number): void {
    const { constant, terms } = atSolution(this.#problem.objective, rival);
    const level = { constant: constant - marginOver(this.#problem, rival), terms };
    const lead = [this.#changes.inColumns(level), combine([[this.#value, -1]])];
    const ways = this.#waysOut(rival);
    if (ways.length > 0) {
      const isPassed = this.#addBinary();
      lead.push(columnOf(isPassed, Math.max(0, top - leastOver(level, this.#grid))));
      this.#requireOneOf(ways, isPassed);
    }
    this.#require(...lead);
  }

  /** Model (11) or (15): the solution has this value, and these expressions in the steps are nonnegative. */
  fixValue(value: number, conditions: readonly Affine[]): this {
    this.#builder.addRow(this.#value.terms, value, value);
    for (const condition of conditions) this.#require(this.#changes.inColumns(condition));
    return this;
  }

  fixSolution(solution: Float64Array): this {
    solution.forEach((value, column) => {
      if (this.#problem.region.integer[column]) this.#builder.changeColumn(column, { lower: value, upper: value });
    });
    return this;
  }

  async solve(run: Run, request: SolveRequest = {}): Promise<Solution & { readonly proposal?: Proposal }> {
    const outcome = await this.#changes.solve(run, this.#builder.build(), { ...request, cutoff: this.#cutoff });
    const { point } = outcome;
    if (!point) return outcome;
    const solution = point.slice(0, this.#problem.region.lower.length);
    return { ...outcome, proposal: { steps: this.#changes.stepsAt(point), solution } };
  }
}
