import { descends, type Program, TOLERANCES } from "@io/core-lp/kit";
import { isSelected } from "../../costs";
import { Judge } from "../../judge";
import { alongRay, judgeDirections } from "../../recession";
import { columnsWhere } from "../../rows";
import type { Search } from "../search";

/** A ray is tried at up to this many times its length to make its integer columns whole. */
const LONGEST_MULTIPLE = 100_000;

/** The point is moved along the ray by 1, 2, 4 and so on, this many times. */
const MOST_DOUBLINGS = 40;

function wholeMultiple(ray: Float64Array, integer: Uint8Array): Float64Array | undefined {
  const steps = ray.filter((_, column) => integer[column]);
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= TOLERANCES.noise;
  for (let multiple = 1; multiple <= LONGEST_MULTIPLE; multiple++) {
    if (!steps.every((step) => isWhole(step * multiple))) continue;
    return ray.map((step, column) => (integer[column] ? Math.round(step * multiple) : step * multiple));
  }
  return undefined;
}

/**
 * Deals with an unbounded node all of whose points are responses, and says whether it could. If the node has a whole point,
 * the problem is unbounded. A pessimist's columns for the follower need not be optimal there, so the proof is made of
 * the true responses: far enough out, they move along the response to the leader's direction.
 */
export async function followRay(search: Search, node: Program, nodeRay: Float64Array): Promise<boolean> {
  const { problem, context } = search;
  const { costs, integer } = problem.program;
  const solver = await context.run.open({ ...node, costs: new Float64Array(node.costs.length) });
  const { status, point } = await solver.solve();
  solver.close();
  if (!point) return status === "infeasible";
  const [start, direction] = [point, nodeRay].map((values) => values.slice(0, costs.length));
  if (problem.attitude === "optimistic") {
    search.proveUnbounded(start, direction);
    return true;
  }

  const step = wholeMultiple(direction, integer);
  const along = step && (await (await judgeDirections(problem, context.run)).value(step));
  if (along?.status !== "allowed" || !descends(costs, along.point)) return false;
  const ray = along.point;
  const judge = await Judge.open(problem, context.run, columnsWhere(problem.isFollowerColumn, 0));
  for (let doublings = 0; doublings < MOST_DOUBLINGS; doublings++) {
    const far = await judge.value(start.map((value, column) => value + (2 ** doublings - 1) * ray[column]));
    if (far.status !== "allowed") return false;
    const further = alongRay(far.point, ray);
    const { response } = await judge.value(further);
    if (!response || !isSelected(problem, further, response)) continue;
    search.proveUnbounded(far.point, ray);
    return true;
  }
  return false;
}
