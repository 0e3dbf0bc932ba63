import {
  dot,
  findViolation,
  hasIntegers,
  type Program,
  type Region,
  type Run,
  relaxation,
  type Solver,
  TOLERANCES,
} from "@io/core-lp/kit";

/** What a search for cheap plans found. */
export interface Reply {
  /** The plans that beat the cutoff on the way, the cheapest first. */
  readonly plans: readonly Float64Array[];
  /** No plan costs less. It is infinite if there is none. */
  readonly bound: number;
}

/** Solves a program whose first `size` columns are a plan's, and keeps each improving plan. */
export async function collectPlans(solver: Solver, size: number, cutoff: number): Promise<Reply> {
  const plans: Float64Array[] = [];
  const keep = (point: Float64Array): number => plans.unshift(point.slice(0, size));
  const { point, bound } = await solver.solve({ cutoff, onPoint: keep });
  if (point && plans.length === 0) keep(point);
  return { plans, bound };
}

/** A point of a program's relaxation, rounded, if it was whole but for noise. */
export function wholePoint(program: Program, point: Float64Array): Float64Array | undefined {
  const { integer, lower, upper } = program;
  const rounded = point.map(
    (value, at) => Math.min(Math.max(integer[at] ? Math.round(value) : value, lower[at]), upper[at]) + 0,
  );
  const isWhole = point.every((value, at) => !integer[at] || Math.abs(value - rounded[at]) <= TOLERANCES.noise);
  return isWhole && !(hasIntegers(program) && findViolation(program, rounded)) ? rounded : undefined;
}

/** The first stage under one cost after another. A warm LP comes first, since its optimum is often whole already. */
export class PlanSolver {
  private constructor(
    private readonly relaxed: Solver,
    private readonly whole: Solver,
  ) {}

  static async open(program: Program, run: Run): Promise<PlanSolver> {
    const settings = { repeated: true };
    return new PlanSolver(await run.open(relaxation(program), settings), await run.open(program, settings));
  }

  /** Takes other bounds on the columns and rows. */
  narrow({ lower, upper, rowLower, rowUpper }: Omit<Region, "rows" | "integer">): void {
    for (const solver of [this.relaxed, this.whole]) {
      solver.setBounds(lower, upper);
      solver.setRowBounds(rowLower, rowUpper);
    }
  }

  async cheapest(costs: Float64Array, cutoff = Infinity): Promise<Reply> {
    const { program } = this.whole;
    this.relaxed.setCosts(costs);
    const { point, bound } = await this.relaxed.solve({ cutoff });
    if (!point) return { plans: [], bound };
    const whole = wholePoint(program, point);
    if (whole) return { plans: [whole], bound: Math.min(bound, dot(costs, whole)) };
    this.whole.setCosts(costs);
    const reply = await collectPlans(this.whole, costs.length, cutoff);
    return { ...reply, bound: Math.max(bound, reply.bound) };
  }

  close(): void {
    this.relaxed.close();
    this.whole.close();
  }
}
