import {
  descends,
  type Finding,
  failed,
  isRecessionRay,
  largestMagnitude,
  passed,
  type Run,
  UNDECIDED,
} from "@io/core-lp/kit";
import { isSelected } from "../costs";
import type { LinearProblem } from "../problem";
import { alongRay } from "../recession";
import { judgeWholeDecisions } from "./answer";

// Along a ray of the rows, a continuous follower's optimum is convex and lies on or below the ray's own cost. If the two
// meet at one point beyond the start, they meet everywhere. The same goes for the worst of its optima, which is concave.
// An integer follower, and a pessimist's coupling rows, have no such law, so there the linking columns must stand still.

export async function checkRay(
  problem: LinearProblem,
  point: Float64Array,
  given: Float64Array,
  run: Run,
): Promise<Finding> {
  const { model } = problem.joint;
  const length = largestMagnitude(given) || 1;
  const ray = given.map((step) => step / length);
  if (!isRecessionRay(model, ray)) return failed("The ray leaves the rows or bounds.");
  if (!descends(model.costs, ray)) return failed("The leader's objective does not improve along the ray.");
  const isWary = problem.attitude === "pessimistic" && problem.couplingRows.length > 0;
  const isInteger = problem.integerFollower !== undefined;
  if ((isWary || isInteger) && problem.linking.some((column) => ray[column] !== 0)) {
    return failed("The ray moves a linking variable, which is bounded.");
  }
  const along = "The leader's objective improves without end along the ray, and the responses on it stay optimal.";
  const leaves = "Along the ray, the follower's variables leave the response that the attitude selects.";
  if (problem.linking.every((column) => ray[column] === 0)) {
    return isSelected(problem, ray, new Float64Array(ray.length)) ? passed(along) : failed(leaves);
  }
  const further = alongRay(point, ray);
  const { status, response } = await (await judgeWholeDecisions(problem, run)).value(further);
  if (status === "undecided") return UNDECIDED;
  return response && isSelected(problem, further, response) ? passed(along) : failed(leaves);
}
