import {
  type Affine,
  affineAt,
  combine,
  constantOf,
  type MasterStep,
  type Program,
  ProgramBuilder,
  runCutLoop,
  type Solution,
  scaled,
} from "@io/core-lp/kit";
import { ChangeColumns } from "../change-columns";
import { HALF, improvingSolutions, type Rivals, restricted, unfavoredParts } from "../changed";
import { atSolution, broken, coefficientsOf, loosest, nonnegative, underSteps } from "../forms";
import { Master } from "../master";
import { marginOver } from "../problem";
import { type CounterfactualMethod, type Inquiry, needsOneInequality, solveBy } from "./inquiry";

// Algorithms 2, 3, 5 and 6. For each objective value v in increasing order, model (11) or (15) finds the least change
// under which a favored solution of value v is feasible, and every rival of that value is not. Model (12) or (16) asks
// only the latter. It bounds all later values, and ends the sweep when it meets the best answer. Rivals are kept from
// one value to the next, since they stay rivals.

/** For each known rival of this value, an expression in the steps that is nonnegative if it is infeasible. */
function exclusions({ problem, rivals }: Inquiry, value: number): Affine[] {
  return rivals
    .filter((rival) => affineAt(problem.objective, rival) - marginOver(problem, rival) < value)
    .map((rival) => broken(atSolution(problem.sides[0], rival)));
}

/** The rivals of a value that meet the mutable constraint with the most to spare. */
function separate({ problem, solve }: Inquiry, value: number, steps: Float64Array): Promise<Rivals> {
  const { region, objective, sides, isStrong } = problem;
  const side = underSteps(sides[0], steps);
  const isBetter = combine([
    [constantOf(isStrong ? value : value - 1), 1],
    [objective, -1],
  ]);
  const program = restricted({ ...region, costs: coefficientsOf(scaled(side, -1), region.lower.length) }, [isBetter]);
  return improvingSolutions(solve, isStrong ? unfavoredParts(problem, program) : [program], side.constant + HALF);
}

/** Row generation on one of the two models. Gives its solution, `null` if it has none, and nothing if undecided. */
async function generateRows<Choice extends { readonly steps: Float64Array }>(
  inquiry: Inquiry,
  value: number,
  solve: (rows: Affine[]) => Promise<Solution & { readonly proposal?: Choice }>,
): Promise<(Choice & { readonly effort: number }) | null | undefined> {
  const end = await runCutLoop(inquiry.run, {
    async solveMaster(): Promise<MasterStep<Choice & { readonly effort: number }>> {
      const { status, proposal, bound } = await solve(exclusions(inquiry, value));
      if (status === "optimal" && proposal) return { status, proposal: { ...proposal, effort: bound }, bound };
      return { status: status === "infeasible" ? status : "undecided" };
    },
    isClosedBy: () => false,
    separate: ({ steps }) => separate(inquiry, value, steps),
    addCuts: (rivals: readonly Float64Array[]) => inquiry.addRivals(rivals),
  });
  if (end.status === "confirmed") return end.proposal;
  return end.status === "infeasible" ? null : undefined;
}

async function solveBound(
  { problem, run, cutoff }: Inquiry,
  rows: readonly Affine[],
): Promise<Solution & { readonly proposal?: { readonly steps: Float64Array } }> {
  const builder = new ProgramBuilder();
  const changes = new ChangeColumns(builder, problem.grid);
  for (const row of rows) builder.add(nonnegative(changes.inColumns(row)));
  const solution = await changes.solve(run, builder.build(), { cutoff });
  return solution.point ? { ...solution, proposal: { steps: changes.stepsAt(solution.point) } } : solution;
}

/** Lemma 1: the least and the greatest value of a favored solution that some parameters may make feasible. */
async function valueRange({ problem, solve }: Inquiry): Promise<[least: number, greatest: number]> {
  const { region, objective, sides, favored, grid } = problem;
  const toward = (sign: number): Program =>
    restricted({ ...region, costs: coefficientsOf(scaled(objective, sign), region.lower.length) }, [
      ...favored,
      loosest(sides[0], grid, region),
    ]);
  const [least, greatest] = [await solve(toward(1)), await solve(toward(-1))];
  return [Math.ceil(least.bound - HALF), Math.floor(HALF - greatest.bound)];
}

async function search(inquiry: Inquiry): Promise<void> {
  const { problem, run } = inquiry;
  const [least, greatest] = await valueRange(inquiry);
  if (least === -Infinity) return;
  for (let value = least; value <= greatest; value++) {
    const floor = await generateRows(inquiry, value, (rows) => solveBound(inquiry, rows));
    if (floor === undefined) return;
    if (floor === null) break;
    inquiry.prove(floor.effort);
    if (inquiry.isClosed) return;
    const answer = await generateRows(inquiry, value, (rows) =>
      new Master(problem, inquiry.cutoff).fixValue(value, rows).solve(run),
    );
    if (answer === undefined || (answer && !inquiry.offer(answer))) return;
  }
  inquiry.prove(Infinity);
}

export const valueSweep: CounterfactualMethod = {
  summary: "The baseline, for one mutable inequality: finds the least change for each objective value in turn.",
  refuses: needsOneInequality,
  solve: solveBy(search),
};
