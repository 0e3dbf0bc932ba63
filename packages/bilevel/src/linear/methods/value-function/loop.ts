import {
  addDigits,
  type Disjunction,
  exclusionOf,
  type Findings,
  ProgramBuilder,
  type Row,
  rowFromTerms,
  runCutLoop,
  type Solver,
  type Term,
} from "@io/core-lp/kit";
import { columnRanges } from "../../ranges";
import type { LinearDetails } from "../../result";
import type { Search } from "../search";
import { fromResponse } from "./disjunctions";
import { withSums } from "./sums";

// After Lozano and Smith (2017). The master is the high-point relaxation as a MILP. Each decision that it reports is valued
// and then excluded by a no-good cut on the binary digits of its linking columns. The follower's response ŷ adds
//
//   sᵢ >= least + (kᵢ − least) · zᵢ   for each way of ruling out ŷ,      c·y <= c·ŷ + (greatest − c·ŷ) · Σ zᵢ,
//
// with binary z. Each `least` and `greatest` is an LP's value, and the cut is left out if one is infinite.

/** The limits of a column, for each column that a disjunction may speak of. */
type Limits = ReadonlyMap<number, readonly [least: number, greatest: number]>;

function addDisjunction(master: Solver, limits: Limits, disjunction: Disjunction, firstColumn: number): number {
  // Each range as `sign · column >= end`, which can fail by `room`.
  const ranges = disjunction.map(({ column, lower, upper }) => {
    const [least, greatest] = limits.get(column) ?? [-Infinity, Infinity];
    return lower > -Infinity
      ? { column, sign: 1, end: lower, room: lower - least, isPossible: lower <= greatest }
      : { column, sign: -1, end: -upper, room: greatest - upper, isPossible: upper >= least };
  });
  const last = ranges.pop();
  const ways = ranges.filter(({ isPossible }) => isPossible);
  if (!last || [last, ...ways].some(({ room }) => room === Infinity || room <= 0)) return 0;
  const [costs, lower, upper] = [0, 0, 1].map((value) => new Float64Array(ways.length).fill(value));
  master.addColumns({ costs, lower, upper, integer: new Uint8Array(ways.length).fill(1) });
  const rowWith = ({ column, sign }: typeof last, terms: readonly Term[], side: number): Row =>
    rowFromTerms([[column, sign], ...terms], side, Infinity);
  master.addRows([
    ...ways.map((way, at) => rowWith(way, [[firstColumn + at, -way.room]], way.end - way.room)),
    rowWith(
      last,
      ways.map((_, at) => [firstColumn + at, last.room]),
      last.end,
    ),
  ]);
  return ways.length;
}

export async function loopOverMaster(search: Search): Promise<Findings<LinearDetails>> {
  const { problem, context } = search;
  const { run } = context;
  const sums = withSums(problem);
  const builder = new ProgramBuilder(sums.program);
  const { lower, upper } = problem.program;
  const digits = problem.linking.map((column) => addDigits(builder, column, lower[column], upper[column]));
  const spokenOf = [...sums.rows.map(({ linked }) => linked), sums.followerCost].flatMap((sum) => sum?.column ?? []);
  const ranges = await columnRanges(sums.program, spokenOf, run);
  const limits = new Map(spokenOf.map((column, at) => [column, ranges[at]]));
  const master = await run.open(builder.build(), { repeated: true });
  let [columns, bound] = [builder.columnCount, -Infinity];
  const excluded = new Set<string>();

  await runCutLoop<readonly Float64Array[], { readonly row: Row; readonly response?: Float64Array }>(run, {
    async solveMaster() {
      const points: Float64Array[] = [];
      const cutoff = Math.min(search.cutoff(), search.bestCost - search.step / 2);
      const solution = await master.solve({ cutoff, onPoint: (point) => points.push(point) });
      const isBeaten = solution.status === "infeasible" && cutoff === search.bestCost - search.step / 2;
      bound = Math.max(bound, isBeaten ? search.bestCost : solution.bound);
      search.hear(bound);
      if (!solution.point) return { status: solution.status === "infeasible" ? "infeasible" : "undecided" };
      return { status: "optimal", proposal: [solution.point, ...points], bound };
    },
    isClosedBy: () => bound >= search.cutoff(),
    async separate(points) {
      const cuts = [];
      for (const point of points) {
        if (excluded.size === excluded.add(problem.linking.map((column) => point[column]).join()).size) continue;
        const { status, response } = await search.value(point.subarray(0, problem.program.costs.length));
        if (status !== "undecided") cuts.push({ row: exclusionOf(digits, point), response });
      }
      return { cuts: bound >= search.cutoff() ? [] : cuts, complete: false };
    },
    addCuts(cuts) {
      master.addRows(cuts.map(({ row }) => row));
      for (const { response } of cuts) {
        const [disjunction] =
          response && sums.followerCost ? fromResponse(problem, { ...sums, fearedCost: undefined }, response) : [];
        if (disjunction) columns += addDisjunction(master, limits, disjunction, columns);
      }
      return cuts.length;
    },
  });
  return search.end(bound);
}
