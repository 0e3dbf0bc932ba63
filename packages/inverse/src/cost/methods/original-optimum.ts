import { dot, type Run, suitsInteriorPoint } from "@io/core-lp/kit";
import { ForwardSolver, type Search } from "../../forward/forward-solver";
import type { CostProblem } from "../problem";

/** The forward problem under the model's own costs. */
export interface Original extends Search {
  /** The optimum, if the search was complete. It is minus infinity if the costs are unbounded. */
  readonly optimum?: number;
}

/** Solves the model as it stands. A result reports that optimum only for a single observation. */
export async function solveOriginal(problem: CostProblem, run: Run, seconds?: number): Promise<Original | undefined> {
  if (problem.observations.length > 1) return undefined;
  const forward = new ForwardSolver(run, problem);
  const challenge = { observation: 0, costs: problem.model.costs };
  const rays = await forward.findRay(challenge);
  if (rays.length > 0) return { points: [], rivals: rays, complete: true, optimum: -Infinity };
  const { region, point } = problem.observations[0];
  const solver = await run.open(
    { ...region, costs: challenge.costs },
    { repeated: true, interiorPoint: suitsInteriorPoint(region) },
  );
  const search = await forward.searchWith(solver, challenge, { seconds });
  solver.close();
  const best = Math.min(...[point, ...search.points.slice(-1)].map((each) => dot(challenge.costs, each)));
  return { ...search, optimum: search.complete ? best : undefined };
}
