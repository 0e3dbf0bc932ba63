import { GrowingSolver, ProgramBuilder, type Run, solveOrGiveUp } from "@io/core-lp/kit";
import type { AllowedWeights } from "../restrictions/allowed-weights";
import type { Cut } from "./pool";
import { WeightColumns } from "./units";

/** `normal·weights <= most`. Two with the same key are the same. */
export interface Side {
  readonly key: string;
  readonly normal: Float64Array;
  readonly most: number;
}

/** The weights under which a ray gains nothing. */
export const sideOfRay = ({ id, lead }: Cut<unknown>): Side => ({ key: `ray ${id}`, normal: lead, most: 0 });

/** An LP or a projection over the allowed weights, which takes in further sides as its solutions break them. */
export class WeightProgram {
  readonly #keys = new Set<string>();
  /** In the order of their rows. */
  readonly #sides: Side[] = [];
  #duals: Float64Array | null = null;

  private constructor(
    readonly columns: WeightColumns,
    readonly program: GrowingSolver,
  ) {}

  /** With a `center`, it finds the weights nearest to that, by the l2 distance in `units`. */
  static async open(
    run: Run,
    allowed: AllowedWeights,
    units: Float64Array,
    center?: Float64Array,
  ): Promise<WeightProgram> {
    const columns = new WeightColumns(allowed, units, center);
    const builder = new ProgramBuilder();
    columns.addTo(builder, () => ({ square: center ? 1 : 0 }));
    return new WeightProgram(columns, await GrowingSolver.open(run, builder.build(), { repeated: true }));
  }

  /** Says whether any of the sides was new. */
  add(sides: readonly Side[]): boolean {
    const before = this.#keys.size;
    for (const side of sides) {
      if (this.#keys.has(side.key)) continue;
      this.#keys.add(side.key);
      this.#sides.push(side);
      this.columns.addRow(this.program, side.normal, -Infinity, side.most);
    }
    return this.#keys.size > before;
  }

  minimize(costs: Float64Array): void {
    this.program.solver.setCosts(costs.map((cost, at) => cost * this.columns.units[at]));
  }

  /** Gives nothing if no weights are left, or a limit came first. */
  async solve(brokenAt: (weights: Float64Array) => readonly Side[] = () => []): Promise<Float64Array | undefined> {
    for (;;) {
      const solution = await solveOrGiveUp(this.program.solver);
      if (solution?.status !== "optimal" || !solution.point) return undefined;
      this.#duals = solution.rowDuals;
      const weights = this.columns.read(solution.point);
      if (!this.add(brokenAt(weights))) return weights;
    }
  }

  /** The sides that held the last solution back. */
  get binding(): Side[] {
    const first = this.columns.allowed.constraints.length;
    return this.#sides.filter((_, row) => this.#duals?.[first + row]);
  }

  close(): void {
    this.program.close();
  }
}
