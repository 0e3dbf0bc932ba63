import {
  type Affine,
  type Model,
  type Program,
  type Region,
  type Row,
  type Run,
  rowFromTerms,
  rowOf,
  type Solution,
  type SolveRequest,
  stackRows,
} from "@io/core-lp/kit";
import { broken, coefficientsOf, nonnegative, underSteps } from "./forms";
import { newValue } from "./grid";
import type { CounterfactualProblem } from "./problem";
import { termsOf } from "./read/mutable";

/** Whole values that differ at all differ by more than this, and the engine errs by less. */
export const HALF = 0.5;

/** A region with further expressions that must not be negative. */
export function restricted<Given extends Region>(region: Given, conditions: readonly Affine[]): Given {
  const own = Array.from(region.rowLower, (_, row) => rowOf(region, row));
  return { ...region, ...stackRows([...own, ...conditions.map(nonnegative)]) };
}

/** The changed model in whole units. */
export function changedProgram({ region, objective, sides }: CounterfactualProblem, steps: Float64Array): Program {
  const costs = coefficientsOf(underSteps(objective, steps), region.lower.length);
  return restricted(
    { ...region, costs },
    sides.map((side) => underSteps(side, steps)),
  );
}

/** The changed model in the user's units. */
export function changedModel({ model, grid }: CounterfactualProblem, steps: Float64Array): Model {
  const [costs, rowLower, rowUpper] = [model.costs.slice(), model.rowLower.slice(), model.rowUpper.slice()];
  const coefficients = model.rowNames.map((_, row) => new Map(termsOf(model, row)));
  grid.parameters.forEach((parameter, index) => {
    const { row, column } = parameter;
    const value = newValue(parameter, steps[index]);
    if (column !== undefined && row !== undefined) coefficients[row].set(column, value);
    else if (column !== undefined) costs[column] = model.sign * value + 0;
    else if (row !== undefined)
      for (const side of [rowLower, rowUpper]) if (Number.isFinite(side[row])) side[row] = value;
  });
  const rows = coefficients.map((terms, row): Row => rowFromTerms(terms, rowLower[row], rowUpper[row]));
  return { ...model, costs, ...stackRows(rows) };
}

/** Programs that together hold the solutions that are not favored: one for each condition reversed. */
export const unfavoredParts = ({ favored }: CounterfactualProblem, program: Program): Program[] =>
  favored.map((condition) => restricted(program, [broken(condition)]));

export const isDecided = ({ status }: Solution): boolean => status === "optimal" || status === "infeasible";

export async function solveOnce(run: Run, program: Program, request?: SolveRequest): Promise<Solution> {
  const solver = await run.open(program, { repeated: true });
  try {
    return await solver.solve(request);
  } finally {
    solver.close();
  }
}

/** How a method solves the model under given parameters. */
export type Optimizer = (program: Program, request?: SolveRequest) => Promise<Solution>;

/** Solutions that stand in an answer's way. That there are none is proven only if the search was `complete`. */
export interface Rivals {
  readonly cuts: Float64Array[];
  readonly complete: boolean;
}

/** Each improving solution that the programs have below the cutoff. */
export async function improvingSolutions(
  solve: Optimizer,
  programs: readonly Program[],
  cutoff: number,
): Promise<Rivals> {
  const cuts: Float64Array[] = [];
  let complete = true;
  for (const program of programs) {
    const solution = await solve(program, { cutoff, onPoint: (point) => cuts.push(point) });
    if (solution.point && !cuts.includes(solution.point)) cuts.push(solution.point);
    complete &&= isDecided(solution);
  }
  return { cuts, complete };
}

/** The solutions of a changed program that keep the favored ones of this value from being the answer. */
export const rivalsIn = (
  problem: CounterfactualProblem,
  program: Program,
  value: number,
  solve: Optimizer,
): Promise<Rivals> =>
  problem.isStrong
    ? improvingSolutions(solve, unfavoredParts(problem, program), value + HALF)
    : improvingSolutions(solve, [program], value - HALF);
