import { isBinary, quote } from "@io/core-lp/kit";
import { HALF, restricted } from "../../changed";
import { coefficientsOf, greatestOver, leastOver, loosest, tightest } from "../../forms";
import { cutoffBelow, greatestEffort } from "../../grid";
import { type CounterfactualProblem, marginOver } from "../../problem";
import { type CounterfactualMethod, type Inquiry, needsOneInequality, solveBy } from "../inquiry";
import { Examiner } from "./examiner";
import { Lister, solveByListing } from "./lister";
import { Pass, type ValueRange } from "./pass";
import { RivalPool } from "./rival-pool";

// A candidate is a favored solution that some parameters make feasible. With it fixed, the least change is a small
// program in the parameters alone. The candidates are visited in the order of their values, until bound (12) or (16)
// rules out the rest. Two things keep their number down: the dual of one candidate's LP screens out most others, and the
// search looks only within a budget, which doubles until it holds an explanation.

/** The first try, which has no budget, gives an early answer and decides an easy problem. It ends after so many LPs. */
const FIRST_TRY = 120;

/**
 * The answer is no better than the best favored solution that some parameters may admit, and no worse than a rival that
 * all of them admit.
 */
async function valueRange(inquiry: Inquiry): Promise<ValueRange> {
  const { problem, solve } = inquiry;
  const { region, objective, sides, favored, grid } = problem;
  const program = { ...region, costs: coefficientsOf(objective, region.lower.length) };
  const { bound } = await solve(restricted(program, [...favored, loosest(sides[0], grid, region)]));
  const { point, objective: value } = await solve(restricted(program, [tightest(sides[0], grid)]));
  if (point) inquiry.addRivals([point]);
  const greatest = point ? value - marginOver(problem, point) : greatestOver(objective, region);
  return [Math.max(Math.ceil(bound - HALF), leastOver(objective, region)), greatest];
}

async function search(inquiry: Inquiry): Promise<void> {
  const { problem, run } = inquiry;
  const { grid } = problem;
  const values = await valueRange(inquiry);
  if (values[0] > values[1]) return inquiry.prove(Infinity);
  const lister = new Lister(problem, run);
  const pool = new RivalPool(inquiry, lister);
  async function searchBelow(effort: number, examiner: Examiner): Promise<boolean> {
    const limit = Math.min(cutoffBelow(grid, effort), inquiry.cutoff);
    const isDecided = await new Pass(inquiry, examiner, lister, limit, values).visit();
    if (isDecided) inquiry.prove(limit > greatestEffort(grid) ? Infinity : effort);
    return isDecided;
  }

  const beyondAll = 2 * greatestEffort(grid) + 2;
  const hasty = new Examiner(inquiry, pool, FIRST_TRY);
  const { point, objective } = await inquiry.nearest();
  if (point && !(await hasty.screen(objective, beyondAll, point))) await hasty.explain(objective, beyondAll, point);
  await searchBelow(beyondAll, hasty);
  const shortest = grid.prices.reduce((least, price) => Math.min(least, price));
  for (let length = 2 * shortest; !inquiry.isClosed; length *= 2)
    if (!(await searchBelow(grid.norm === "l2" ? length ** 2 : length, new Examiner(inquiry, pool)))) return;
}

function refuses(problem: CounterfactualProblem): string | undefined {
  const { region, model } = problem;
  const other = model.variableNames.find((_, column) => !isBinary(region, column));
  const needsBinaries =
    other === undefined ? other : `needs binary variables, unlike ${quote(other)}; use cutting-plane`;
  return needsOneInequality(problem) ?? needsBinaries;
}

export const candidates: CounterfactualMethod = {
  summary:
    "For binary models with one mutable inequality: visits the favored solutions, and screens most out by duals.",
  refuses,
  solve: solveBy(search, solveByListing),
};
