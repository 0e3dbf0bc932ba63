import { type Method, ProgramBuilder, type Row, rowFromTerms, runCutLoop } from "@io/core-lp/kit";
import { type Change, costsAfter, forcedChange } from "../../elements/change";
import { addChange, type ChangeColumns, negatedTerms } from "../../elements/change-program";
import type { Knowledge } from "../../elements/outcome";
import { alwaysWins, leadOf, type Rival, type Witness, wins } from "../../elements/rival";
import { keyOfSet } from "../families/sets";
import type { CombinatorialProblem } from "../problem";
import type { CombinatorialDetails } from "../result";
import { type Search, solvedBy } from "./search";

// One LP over the whole change q, which keeps its basis and gains a row for each rival F that wins:
//
//   q(chosen - F) - q(F - chosen) <= c(F - chosen) - c(chosen - F).
//
// A path, tree or matching that differs from the chosen one in several places gives a row for each place, which takes
// far fewer rounds than their sum would.

const keyOf = ({ dropped, added, column }: Rival): string => `${column}:${keyOfSet([...dropped, ...added])}`;

function rowOf(problem: CombinatorialProblem<number>, { terms, unit }: ChangeColumns, rival: Rival): Row {
  const [dropped, added] = [rival.dropped, rival.added].map((list) => list.flatMap((element) => terms[element]));
  return rowFromTerms([...dropped, ...negatedTerms(added)], -Infinity, -leadOf(problem, rival, () => 0).value / unit);
}

/** The rows that a winner calls for: its parts that win and are new, or else itself. */
function cutsOf(search: Search<number>, winner: Rival, change: Change<number>, known: ReadonlySet<string>): Rival[] {
  const { problem } = search;
  const parts = problem.family.partsOf?.(winner, costsAfter(problem, change, winner.column)) ?? [];
  const fresh = parts.filter((part) => wins(problem, part, change) && !known.has(keyOf(part)));
  if (fresh.length > 0) return fresh;
  return known.has(keyOf(winner)) && !search.winsClearly(winner, change) ? [] : [winner];
}

async function cutChange(search: Search<number>): Promise<Knowledge<number>> {
  const { problem, run } = search;
  const forced = forcedChange(problem);
  const first = await search.winners(forced);
  if (!first) return { unfinished: true };
  // Only the span can fall when more costs change than the limits force.
  if (first.length === 0 && (problem.norm !== "span" || !forced.some(Boolean))) return { change: forced };

  const builder = new ProgramBuilder();
  const leads = first.map((rival) => leadOf(problem, rival, (element) => forced[element]).value);
  const columns = addChange(builder, problem, Math.max(0, ...leads));
  const program = builder.build();
  const solver = await run.open(program, { repeated: true, gainsRows: true });
  const [rivals, known] = [[] as Rival[], new Set<string>()];
  let witnesses: Witness<number>[] = [];
  let obstacle: Rival | undefined;

  function addCuts(cuts: readonly Rival[]): number {
    obstacle = cuts.find((rival) => alwaysWins(problem, rival));
    const fresh = obstacle ? [] : cuts.filter((rival) => !known.has(keyOf(rival)));
    for (const rival of fresh) {
      known.add(keyOf(rival));
      rivals.push(rival);
    }
    solver.addRows(fresh.map((rival) => rowOf(problem, columns, rival)));
    return fresh.length;
  }

  addCuts(first.flatMap((winner) => cutsOf(search, winner, forced, known)));
  const end = await runCutLoop<Change<number>, Rival>(run, {
    async solveMaster() {
      if (obstacle) return { status: "infeasible" };
      const { status, point, rowDuals, bound } = await solver.solve();
      if (status !== "optimal" || !point || !rowDuals) return { status: "undecided" };
      const duals = rowDuals.subarray(program.rowLower.length);
      witnesses = rivals.flatMap((rival, at) => (duals[at] < 0 ? { ...rival, multiplier: -duals[at] } : []));
      search.report({ witnesses });
      return { status, proposal: columns.changeAt(point), bound };
    },
    isClosedBy: () => false,
    async separate(change) {
      const winners = await search.winners(change);
      const cuts = winners?.flatMap((winner) => cutsOf(search, winner, change, known)) ?? [];
      return { cuts, complete: winners !== undefined };
    },
    addCuts,
  });
  if (obstacle) return { infeasible: true, witnesses: [{ ...obstacle, multiplier: 1 }] };
  return end.status === "confirmed" ? { change: end.proposal, witnesses } : { witnesses, unfinished: true };
}

export const cuttingPlane: Method<CombinatorialProblem, CombinatorialDetails> = {
  summary: "The baseline, and the method for `l1`: one LP over all changes, with a row for each rival that wins.",
  refuses: ({ arithmetic }) =>
    arithmetic.isExact ? "solves LPs in doubles, so it cannot be exact; use two-level" : undefined,
  solve: solvedBy(cutChange),
};
