import { findViolation, type Program, type Run, relaxation, type Solver, TOLERANCES } from "@io/core-lp/kit";
import { gainsAt, type Response, type Stakes } from "../payoff";
import { costsFor } from "../programs/costs";

/** Finds the opponent's best responses. Paths, assignments and choices of a piece are settled by a warm LP. */
export class Responder {
  private constructor(
    readonly opponent: Program,
    private readonly relaxed: Solver,
    private readonly whole: Solver,
  ) {}

  static async open(opponent: Program, run: Run): Promise<Responder> {
    const settings = { repeated: true, hasScaledCosts: true };
    return new Responder(opponent, await run.open(relaxation(opponent), settings), await run.open(opponent, settings));
  }

  /** There is none once the run must stop. */
  async respond(stakes: Stakes, point: ArrayLike<number>): Promise<Response | undefined> {
    const gains = new Float64Array(this.opponent.lower.length);
    for (const [own, gain] of gainsAt(stakes, point).terms) gains[own] = gain;
    const { costs } = costsFor(gains);
    this.relaxed.setCosts(costs);
    const relaxed = await this.relaxed.solve();
    if (
      relaxed.status === "optimal" &&
      relaxed.point?.every((value) => Math.abs(value - Math.round(value)) <= TOLERANCES.noise)
    ) {
      const response = relaxed.point.map((value) => Math.round(value) + 0);
      if (!findViolation(this.opponent, response)) return response;
    }
    this.whole.setCosts(costs);
    const { status, point: response } = await this.whole.solve();
    return status === "stopped" ? undefined : (response ?? undefined);
  }
}
