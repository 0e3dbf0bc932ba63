import type { AnyProblem } from "@io/catalog";
import type { Table } from "@io/core-lp";
import { formatNumber } from "@io/core-lp/kit";
import { type Measured, measure } from "./measure";
import type { Conditions } from "./probes";
import { rounded, type Settings } from "./suite";

export interface Instance {
  readonly name: string;
  readonly problem: AnyProblem;
}

export type Solve = Measured<"solve">;

/** One instance under the default method and under a baseline. */
export interface Pair {
  readonly name: string;
  readonly ours: Solve;
  readonly baseline: Solve;
}

const AGREEMENT = 1e-5;
const SHIFT_SECONDS = 1;

export const isSolved = ({ status }: Solve): boolean => status === "optimal" || status === "infeasible";

export async function solveInstance(
  { name, problem }: Instance,
  keys: Partial<AnyProblem>,
  { log }: Settings,
  conditions: Conditions = {},
): Promise<Solve> {
  const solve = await measure("solve", { problem: { ...problem, ...keys }, ...conditions });
  log(`${name}, ${solve.method}: ${solve.status} in ${rounded(solve.seconds)} s`);
  return solve;
}

/** For a minimization: no run's proven bound may pass another's answer, even where a limit ended them. */
export function contradictions(name: string, solves: readonly Solve[]): string[] {
  return solves.flatMap((low) =>
    solves.flatMap((high) => {
      const bound = high.status === "infeasible" ? Infinity : high.bound;
      if (
        low.objective === null ||
        bound === null ||
        bound <= low.objective + AGREEMENT * Math.max(1e-3, Math.abs(low.objective))
      )
        return [];
      return [`${name}: ${low.method} reaches ${low.objective}, but ${high.method} proves ${bound}`];
    }),
  );
}

/** A maximization's run, as that of the minimization of its negative. */
export const negated = (solve: Solve): Solve => ({
  ...solve,
  objective: solve.objective && -solve.objective,
  bound: solve.bound && -solve.bound,
});

export function shiftedMean(seconds: readonly number[]): number {
  return (
    Math.exp(seconds.reduce((sum, each) => sum + Math.log(each + SHIFT_SECONDS), 0) / seconds.length) - SHIFT_SECONDS
  );
}

/** The time, marked if the run ended without a proof. */
export const timeCell = (solve: Solve): string | number =>
  isSolved(solve) ? rounded(solve.seconds) : `> ${rounded(solve.seconds)}`;

export function answerCell({ status, objective, bound }: Solve): string {
  const show = (value: number | null): string => (value === null ? "?" : formatNumber(value, 6));
  if (status === "infeasible") return status;
  return status === "optimal" ? show(objective) : `${show(bound)} to ${show(objective)}`;
}

function ratioCell({ ours, baseline }: Pair): string | number {
  const ratio = rounded(baseline.seconds / ours.seconds);
  if (isSolved(ours)) return isSolved(baseline) ? ratio : `≥ ${ratio}`;
  return isSolved(baseline) ? `≤ ${ratio}` : "";
}

export function pairTable(title: string, pairs: readonly Pair[]): Table {
  const columns = [
    "instance",
    "answer",
    "default s",
    "baseline s",
    "ratio",
    "default calls",
    "baseline calls",
    "default MB",
    "baseline MB",
  ];
  const rows = pairs.map((pair) => {
    const both = [pair.ours, pair.baseline];
    return [
      pair.name,
      answerCell(isSolved(pair.baseline) ? pair.baseline : pair.ours),
      ...both.map(timeCell),
      ratioCell(pair),
      ...both.map(({ solverCalls }) => solverCalls),
      ...both.map(({ peakMb }) => Math.round(peakMb)),
    ];
  });
  return { title, columns, rows };
}
