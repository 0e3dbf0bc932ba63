import { type Program, type Run, type Solution, type SolveRequest, unsupported } from "@io/core-lp/kit";
import type { ConicProgram } from "./model/program";
import type { ConicSettings, ConicSolver } from "./solver";

/** Opens a program in the solver that suits it. */
export async function openConic(
  program: Program & Partial<ConicProgram>,
  run: Run,
  settings: ConicSettings = {},
): Promise<ConicSolver> {
  if (!program.cones?.length) return run.open(program, settings);
  throw unsupported("the model has cones");
}

/** Opens a program, solves it and closes it. */
export async function solveConic(
  program: Program & Partial<ConicProgram>,
  run: Run,
  request?: SolveRequest,
): Promise<Solution> {
  const solver = await openConic(program, run);
  try {
    return await solver.solve(request);
  } finally {
    solver.close();
  }
}
