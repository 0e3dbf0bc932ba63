import {
  type Box,
  branchAndBound,
  type Explored,
  type Program,
  ProgramBuilder,
  recessionCone,
  rowOf,
  type Solver,
  solveOrGiveUp,
  type Term,
  TOLERANCES,
} from "@io/core-lp/kit";
import { copyOf, WARM } from "../extremes";
import type { Pursuit } from "./pursuit";
import { stepFrom } from "./steps";

// A corner can leave the model unbounded, as when it buys a good for less than it sells it. But every finite value is
// reached at a vertex, so the least cost of a vertex under the corner is still a bound. No vertex can move backward
// along a ray, so one of the slacks that grow along the ray is 0 there. Branching on these leaves faces without a
// descending ray, each of which takes one LP in the plan alone.

/** With more faces than this, the general tree is the better hope. */
const MOST_FACES = 2000;

/** Columns that are held at their one finite bound. */
type Face = readonly number[];

/** The same region with a column for the activity of each inequality, so that every slack is that of a bound. */
function withActivities(program: Program): Program {
  const builder = new ProgramBuilder({ ...program, rowLower: new Float64Array() });
  for (const row of program.rowLower.keys()) {
    const { indices, values, lower, upper } = rowOf(program, row);
    const terms = Array.from(indices, (column, entry): Term => [column, values[entry]]);
    if (lower === upper) builder.addRow(terms, lower, upper);
    else builder.addRow([...terms, [builder.addColumn({ lower, upper }), -1]], 0, 0);
  }
  return builder.build();
}

/** The rays whose slacks grow by at most 1 in all. A vertex of this program is an extreme ray. */
function extremeRays(program: Program): Program {
  const cone = recessionCone(program, program.costs);
  const [lower, upper] = [cone.lower, cone.upper].map((ends) => ends.map((end) => end && end * Infinity));
  const builder = new ProgramBuilder({ ...cone, lower, upper });
  builder.addRow(cone.lower.map((least, column) => least + cone.upper[column]).entries(), -Infinity, 1);
  return builder.build();
}

function narrowTo(solver: Solver, whole: Box, face: Face): Solver {
  const { lower, upper } = copyOf(whole);
  for (const column of face) {
    if (Number.isFinite(lower[column])) upper[column] = lower[column];
    else lower[column] = upper[column];
  }
  solver.setBounds(lower, upper);
  return solver;
}

export async function searchFaces(pursuit: Pursuit, corner: Float64Array): Promise<void> {
  const { problem, run } = pursuit;
  const region = withActivities({ ...problem.model, costs: corner });
  const cone = extremeRays(region);
  const [plans, rays] = [await run.open(region, WARM), await run.open(cone, WARM)];
  const hasOneSide = (column: number): boolean =>
    Number.isFinite(region.lower[column]) !== Number.isFinite(region.upper[column]);
  let faces = 0;
  async function explore(face: Face): Promise<Explored<Face>> {
    faces++;
    const ray = await solveOrGiveUp(narrowTo(rays, cone, face));
    if (ray?.status === "optimal" && ray.point && ray.objective < -TOLERANCES.noise * problem.allowed.typical) {
      const growing = [...ray.point.entries()].filter(
        ([column, rate]) => Math.abs(rate) > TOLERANCES.arithmetic && hasOneSide(column),
      );
      return { bound: -Infinity, children: growing.map(([column]) => [...face, column]) };
    }
    const { point, bound = -Infinity } = (await solveOrGiveUp(narrowTo(plans, region, face))) ?? {};
    if (point && bound < pursuit.cutoff) await stepFrom(pursuit, point.slice(0, corner.length), pursuit.cutoff);
    return { bound, children: [] };
  }
  const bound = await branchAndBound<Face>(run, {
    root: [],
    explore,
    isClosedBy: () => faces > MOST_FACES || pursuit.isDone,
  });
  pursuit.raiseBound({ distance: bound - problem.target, proof: "search" });
  for (const solver of [plans, rays]) solver.close();
}
