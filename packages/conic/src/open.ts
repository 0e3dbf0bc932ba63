import { hasIntegers, type Program, type Run, type Solution, type SolveRequest, unsupported } from "@io/core-lp/kit";
import { InteriorSolver } from "./interior/interior-solver";
import type { ConicProgram } from "./model/program";
import { OuterSolver } from "./outer/outer-solver";
import type { ConicSettings, ConicSolver } from "./solver";

/** Opens a program in the solver that suits it. */
export async function openConic(
  program: Program & Partial<ConicProgram>,
  run: Run,
  settings: ConicSettings = {},
): Promise<ConicSolver> {
  const { cones = [] } = program;
  if (cones.length === 0) return run.open(program, settings);
  if (program.squares) throw unsupported("a program with cones needs a linear objective; bound the squares by a cone");
  if (hasIntegers(program)) return new OuterSolver({ ...program, cones }, run);
  return new InteriorSolver({ ...program, cones }, run, settings.accuracy);
}

/** Opens a program, solves it and closes it. */
export async function solveConic(
  program: Program & Partial<ConicProgram>,
  run: Run,
  request?: SolveRequest,
  settings?: ConicSettings,
): Promise<Solution> {
  const solver = await openConic(program, run, settings);
  try {
    return await solver.solve(request);
  } finally {
    solver.close();
  }
}
