import {
  type Check,
  describeViolation,
  dot,
  type Finding,
  failed,
  findViolation,
  formatNumber,
  passed,
  type Run,
  runCheck,
  TOLERANCES,
  UNDECIDED,
  userValue,
} from "@io/core-lp/kit";
import { isAsGood, leaderCostsOn } from "../costs";
import { Judge, type Obstacle, type Valuation } from "../judge";
import type { LinearProblem } from "../problem";
import { followerObjectiveAt } from "../result";
import { columnsWhere } from "../rows";

const OBSTACLES: Readonly<Record<Obstacle, string>> = {
  "no-response": "the follower has no feasible response",
  "follower-unbounded": "the follower's objective improves without end",
  "no-worst-response": "the follower has optimal responses that are worse for the leader without end",
  "leader-rows": "an optimal response of the follower breaks a coupling row",
};

export const judgeWholeDecisions = (problem: LinearProblem, run: Run): Promise<Judge> =>
  Judge.open(problem, run, columnsWhere(problem.isFollowerColumn, 0));

export function checkRows({ joint: { model } }: LinearProblem, point: Float64Array): Finding {
  const violation = findViolation(model, point, TOLERANCES.feasibility, "given");
  if (violation) return failed(`The solution ${describeViolation(model, violation)}.`);
  return passed("The solution meets the rows, bounds and integrality of both levels.");
}

const refusal = (valuation: Valuation): Finding =>
  valuation.status === "forbidden" ? failed(`At this decision ${OBSTACLES[valuation.obstacle]}.`) : UNDECIDED;

/** The point with the follower's columns taken from a response. */
const withResponse = (problem: LinearProblem, point: Float64Array, response: Float64Array): Float64Array =>
  point.map((value, column) => (problem.isFollowerColumn[column] ? response[column] : value));

function checkResponse(problem: LinearProblem, point: Float64Array, valuation: Valuation): Finding {
  if (!valuation.response) return refusal(valuation);
  const best = withResponse(problem, point, valuation.response);
  const [optimum, stated] = [best, point].map((each) => formatNumber(followerObjectiveAt(problem, each), 12));
  return isAsGood(problem, problem.followerCosts, point, best)
    ? passed(`Solved afresh at the leader's decision, the follower reaches ${optimum}, as its response does.`)
    : failed(`At the leader's decision the follower's optimum is ${optimum}, but the stated response gives ${stated}.`);
}

function checkAttitude(problem: LinearProblem, point: Float64Array, valuation: Valuation): Finding {
  const isOptimistic = problem.attitude === "optimistic";
  if (valuation.status === "unbounded")
    return failed("Among the follower's optima, the leader's objective has no limit.");
  if (valuation.status !== "allowed") return refusal(valuation);
  const which = `${isOptimistic ? "best" : "worst"} of the follower's optima`;
  if (!isAsGood(problem, leaderCostsOn(problem), point, valuation.point)) {
    const [selected, stated] = [valuation.point, point].map((each) =>
      formatNumber(userValue(problem.joint.model, dot(problem.program.costs, each)), 10),
    );
    return failed(`The ${which} gives the leader ${selected}, but the stated response gives ${stated}.`);
  }
  const rows = isOptimistic ? " that meet the coupling rows" : ", and all of them meet the coupling rows";
  return passed(`For the leader, the response is the ${which}${problem.couplingRows.length > 0 ? rows : ""}.`);
}

/** The checks that the follower's columns of a point are the response which the attitude selects. */
export async function checkSelected(problem: LinearProblem, point: Float64Array, run: Run): Promise<Check[]> {
  const valuation = await (await judgeWholeDecisions(problem, run)).value(point);
  return [
    await runCheck("response", () => checkResponse(problem, point, valuation)),
    await runCheck("attitude", () => checkAttitude(problem, point, valuation)),
  ];
}
