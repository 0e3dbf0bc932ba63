import { addOptimalityAt, ProgramBuilder, type Run, suitsInteriorPoint, tidy } from "@io/core-lp/kit";
import { addCostColumns, readCosts } from "./master-program";
import type { CostProblem, Costs } from "./problem";

// Inverse linear programming by duality (Ahuja and Orlin). To the master's common part it adds, for each observation,
// that its costs are a combination of the normals that are tight at its plan. Integrality is ignored, so for a MILP
// this gives costs that fit, but not always the nearest.

/** `feasible` costs fit, but a limit came before they were proven the nearest. */
export type DualAnswer =
  | { readonly status: "optimal" | "feasible"; readonly costs: Costs; readonly multipliers: readonly Float64Array[] }
  | { readonly status: "infeasible" | "undecided" };

export async function solveDualProgram(problem: CostProblem, run: Run, seconds?: number): Promise<DualAnswer> {
  const builder = new ProgramBuilder();
  const columns = addCostColumns(builder, problem);
  const multiplierColumns = problem.observations.map(({ region, point }, index) =>
    addOptimalityAt(builder, region, point, columns.each[index]),
  );
  const program = builder.build();
  const solver = await run.open(program, { interiorPoint: suitsInteriorPoint(program) });
  const { status, point } = await solver.solve({ seconds });
  solver.close();
  if (!point) return { status: status === "infeasible" ? status : "undecided" };
  const { lower, upper } = solver.program;
  const multiplierIn = (column: number): number =>
    column < 0 ? 0 : tidy(Math.min(Math.max(point[column], lower[column]), upper[column]) * problem.costUnit);
  return {
    status: status === "optimal" ? status : "feasible",
    costs: readCosts(problem, columns, point),
    multipliers: multiplierColumns.map((byRow) => Float64Array.from(byRow, multiplierIn)),
  };
}
