import { type MasterStep, runCutLoop, solveOrGiveUp, TOLERANCES, withoutPoint } from "@io/core-lp/kit";
import type { Incumbent } from "../network/incumbent";
import type { FlowAnswer, FlowContext } from "../network/network";
import { flowsNear } from "./first-drops";
import { explainInfeasible, findRay } from "./no-optimum";
import { type Proposal, type TangentPoint, Tangents } from "./points";
import type { FlowProgram } from "./program";
import { Reserves } from "./reserves";

/** If the engine's tolerances stop the tangents, a hard node may stay short by this share of its turnover. */
const LAST_RESORT = TOLERANCES.feasibility / 10;
/** Rounds that improve neither the flow nor the bound, after which the method gives up. */
const MOST_IDLE_ROUNDS = 60;

export interface RoundsEnd {
  /** Of infeasibility or unboundedness. */
  readonly proof?: FlowAnswer;
  readonly last?: Proposal;
}

export const isClosed = ({ value, bound }: Incumbent, context: FlowContext): boolean =>
  Number.isFinite(bound - value) && context.isCloseEnough(value, bound);

/** Solves the LP and adds tangents until the best flow and prices are close enough, or nothing more is gained. */
export async function runRounds(
  model: FlowProgram,
  best: Incumbent,
  context: FlowContext,
  firstPoints?: (edge: number) => readonly number[] | undefined,
): Promise<RoundsEnd> {
  const { run } = context;
  const tangents = new Tangents(model);
  const firstRows = tangents.rowsAt(tangents.first(firstPoints));
  const solver = await run.open(model.program, { repeated: true, gainsRows: firstRows.length > 0 });
  solver.addRows(firstRows);
  const reserves = new Reserves(model, solver);
  let [isLoosened, idleRounds] = [false, 0];
  let last: Proposal | undefined;
  let proof: FlowAnswer | undefined;

  async function solveMaster(): Promise<MasterStep<Proposal>> {
    const { status, point, rowDuals, bound } = (await solveOrGiveUp(solver)) ?? withoutPoint("imprecise", -Infinity);
    if (status === "optimal" && point && rowDuals) {
      last = { point, flow: model.flowAt(point), prices: model.pricesAt(rowDuals) };
      return { status, proposal: last, bound };
    }
    if (status === "infeasible") {
      if (reserves.giveUp()) return solveMaster();
      const { looserUpper, ...answer } = await explainInfeasible(model, solver.program, run);
      if (answer.proven) proof = answer;
      else if (looserUpper && !isLoosened) {
        isLoosened = true;
        solver.setBounds(solver.program.lower, looserUpper);
        return solveMaster();
      }
    } else if (status === "unbounded" && point) {
      best.offerFlow(model.flowAt(point), LAST_RESORT);
      const ray = await findRay(model, solver.program, run);
      if (ray && best.answer.flow) proof = { proven: "unbounded", flow: best.answer.flow, ray };
    }
    return { status: "undecided" };
  }

  await runCutLoop<Proposal, TangentPoint>(run, {
    solveMaster,
    isClosedBy(proposal) {
      const { value, bound } = best;
      for (const flow of flowsNear(model, proposal)) best.offerFlow(flow);
      best.offerPrices(proposal.prices);
      if (best.value > value || best.bound < bound) {
        idleRounds = 0;
        context.report(best.answer);
      }
      return isClosed(best, context);
    },
    separate: async (proposal) => ({ cuts: tangents.next(proposal), complete: false }),
    addCuts(points) {
      if (++idleRounds > MOST_IDLE_ROUNDS || !last) return 0;
      const rows = tangents.rowsAt(points);
      solver.addRows(rows);
      return rows.length + Number(reserves.update(last));
    },
  });
  solver.close();
  if (last && !proof && !isClosed(best, context))
    for (const flow of flowsNear(model, last)) best.offerFlow(flow, LAST_RESORT);
  return { proof, last };
}
