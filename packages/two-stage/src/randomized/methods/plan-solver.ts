import { dot, type Program, type Region, type Run, relaxation, type Solver } from "@io/core-lp/kit";
import { dive } from "./dive";
import { collectPlans, type Reply, wholePoint } from "./found-plans";

/** The first stage under one cost after another. A warm LP comes first, since its optimum is often whole already. */
export class PlanSolver {
  private constructor(
    private readonly run: Run,
    private readonly relaxed: Solver,
    private readonly whole: Solver,
  ) {}

  static async open(program: Program, run: Run): Promise<PlanSolver> {
    const settings = { repeated: true };
    return new PlanSolver(run, await run.open(relaxation(program), settings), await run.open(program, settings));
  }

  /** Takes other bounds on the columns and rows. */
  narrow({ lower, upper, rowLower, rowUpper }: Omit<Region, "rows" | "integer">): void {
    for (const solver of [this.relaxed, this.whole]) {
      solver.setBounds(lower, upper);
      solver.setRowBounds(rowLower, rowUpper);
    }
  }

  /** A quick look, which may miss plans below the cutoff. */
  async cheap(costs: Float64Array, cutoff: number): Promise<Reply> {
    this.relaxed.setCosts(costs);
    return dive(this.relaxed, this.whole.program, { size: costs.length, cutoff }, this.run);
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
}
