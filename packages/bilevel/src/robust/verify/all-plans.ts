import {
  count,
  type Finding,
  failed,
  formatNumber,
  GrowingSolver,
  integerPoints,
  ProgramBuilder,
  passed,
  type Run,
  TOLERANCES,
  UNDECIDED,
  unchecked,
} from "@io/core-lp/kit";
import { addResponse, type Game, planRegion, rulesOutEveryPlan } from "../game";
import { scenariosOf } from "../scenarios/nature";
import { collect, Responder } from "../scenarios/responder";
import { openValuer, sizeOf } from "../scenarios/valuer";
import { ACCURACY } from "../tolerances";

// The claims about every plan, each on a finite support or on a finite subset of a continuous one.

/** Those of ten binary variables. */
const MOST_PLANS = 2 ** 10;

export async function checkBound(game: Game, stated: number, run: Run): Promise<Finding> {
  const plans = integerPoints(planRegion(game), MOST_PLANS);
  if (!plans) return unchecked(`There are more than ${count(MOST_PLANS, "plan")}, which are not all valued again.`);
  const { leader, set } = game;
  const bound = leader.sign * stated;
  const cutoff = bound - TOLERANCES.agreement * Math.abs(bound);
  const value = openValuer(game, run);
  for (const plan of plans) {
    const { floor, answer } = await value(plan, cutoff);
    if (floor >= cutoff) continue;
    if (!answer) return UNDECIDED;
    const reach = cutoff - TOLERANCES.agreement * ACCURACY.cancelled * sizeOf(answer.atoms, answer.replies);
    if (floor >= reach) continue;
    if (answer.cost >= reach) return UNDECIDED;
    return failed(`Some plan reaches ${formatNumber(leader.sign * answer.cost, 10)}, which beats the bound.`);
  }
  const where = count(scenariosOf(set).length, "point");
  return passed(`Each of ${count(plans.length, "plan")} was valued on ${where}, and none beats the bound.`);
}

/** Looks for a plan with an answer at every point. Each one that fails adds its point to a MILP. */
export async function checkInfeasible(game: Game, run: Run): Promise<Finding> {
  const milp = await GrowingSolver.open(run, ProgramBuilder.from(planRegion(game)).build(), { repeated: true });
  const responder = new Responder(game, run);
  const points = scenariosOf(game.set);
  const added = new Set<Float64Array>();
  for (;;) {
    const { status, point } = await milp.solve();
    if (status === "infeasible") return passed("No plan of the leader leaves the follower an answer at every point.");
    if (!point) return UNDECIDED;
    const plan = point.slice(0, game.leaderSize);
    const found = await collect(points, (own) => responder.respond(plan, own));
    if (Array.isArray(found)) return failed("Some plan leaves the follower an answer at every point that is known.");
    if (found && rulesOutEveryPlan(found)) return passed("At one point the response is unbounded, whatever the plan.");
    if (!found || added.has(found.point)) return UNDECIDED;
    added.add(found.point);
    addResponse(milp, game, found.point, 0);
  }
}
