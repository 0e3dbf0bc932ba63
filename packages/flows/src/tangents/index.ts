import { type MasterStep, runCutLoop, TOLERANCES } from "@io/core-lp/kit";
import type { FlowAnswer, FlowContext, Network } from "../network/network";
import { flowsNear } from "./first-drops";
import { Incumbent } from "./incumbent";
import { explainInfeasible, findRay } from "./no-optimum";
import { type Proposal, type TangentPoint, Tangents } from "./points";
import { FlowProgram } from "./program";
import { Reserves } from "./reserves";

// A concave gain lies below its tangents, so an LP with a few of them is a relaxation. Its duals are prices, which give
// a bound, and its flow is valued by the true gains. Tangents are added where the two differ, and the LP stays warm.

export interface TangentOptions {
  /** The flows at which a curved edge gets its first tangents. Default: a few, spread between its bounds. */
  firstPoints?(edge: number): readonly number[] | undefined;
}

/** If the engine's tolerances stop the tangents, a hard node may stay short by this share of its turnover. */
const LAST_RESORT = TOLERANCES.feasibility / 10;
/** Rounds that improve neither the flow nor the bound, after which the method gives up. */
const MOST_IDLE_ROUNDS = 60;

/** Curved gains need finite capacities. Without any curve this is one solve of the defining LP. */
export async function solveByTangents(
  network: Network,
  context: FlowContext,
  options: TangentOptions = {},
): Promise<FlowAnswer> {
  const { run } = context;
  const model = new FlowProgram(network);
  const tangents = new Tangents(model);
  const firstRows = tangents.rowsAt(tangents.first(options.firstPoints));
  const solver = await run.open(model.program, { repeated: true, gainsRows: firstRows.length > 0 });
  solver.addRows(firstRows);
  const [best, reserves] = [new Incumbent(network), new Reserves(model, solver)];
  let [isLoosened, idleRounds] = [false, 0];
  let last: Proposal | undefined;
  let proof: FlowAnswer | undefined;

  async function solveMaster(): Promise<MasterStep<Proposal>> {
    const { status, point, rowDuals, bound } = await solver.solve();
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

  const isClosed = (): boolean =>
    Number.isFinite(best.bound - best.value) && context.isCloseEnough(best.value, best.bound);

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
      return isClosed();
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
  if (proof) return proof;
  if (last && !isClosed()) for (const flow of flowsNear(model, last)) best.offerFlow(flow, LAST_RESORT);
  return { ...best.answer, unfinished: !isClosed() };
}
