import { isIoError } from "../base/errors";
import { TOLERANCES } from "../base/tolerances";
import { type Program, type Row, relaxation } from "../model/program";
import type { ComplementaryPair } from "../reformulate/lp-dual";
import type { Run } from "../run/run";
import { branchAndBound, type Explored } from "./branch-and-bound";

// Minimizes over a program in which, for each of some pairs, a column sits at one of its bounds or a multiplier is 0.
// The LP ignores the pairs, and each branch settles one by a bound, so no big-M is needed. Integer columns are branched
// on in the same tree.

export interface ComplementarySearch {
  /** Its relaxation must be bounded. */
  readonly program: Program;
  readonly pairs: readonly ComplementaryPair[];
  /** A limit on the cost that the caller has imposed only to bound the relaxation. A node at it proves nothing. */
  readonly floor?: number;
  /** The pairs hold once their products add up to no more than this. */
  readonly slack: number;
  /** Only points that cost less than this are still wanted. */
  cutoff(): number;
  /**
   * Hears each node's solution, and keeps the best answer. `holds` says that the pairs hold and the integers are whole.
   * It may return rows that cut the solution off and are true everywhere.
   */
  inspect(point: Float64Array, cost: number, holds: boolean): Promise<readonly Row[]>;
}

/** A node is its parent with one column's range narrowed. */
interface Node {
  readonly parent?: Node;
  readonly column: number;
  readonly lower: number;
  readonly upper: number;
}

/** How often a node whose pairs hold may be cut and solved again. Any other node gets one more solve. */
const MOST_CUT_ROUNDS = 200;

function boundsOf(program: Program, node: Node | undefined): [lower: Float64Array, upper: Float64Array] {
  const [lower, upper] = [program.lower.slice(), program.upper.slice()];
  for (let at = node; at; at = at.parent) {
    lower[at.column] = Math.max(lower[at.column], at.lower);
    upper[at.column] = Math.min(upper[at.column], at.upper);
  }
  return [lower, upper];
}

const sidesOf = ({ column, side, multiplier }: ComplementaryPair): Node[] => [
  { column: multiplier, lower: 0, upper: 0 },
  { column, lower: side, upper: side },
];

/** For an LP that the engine gives up on, as it does on some that are barely infeasible: the sides of any open pair. */
function anyBranches({ pairs }: ComplementarySearch, lower: Float64Array, upper: Float64Array): Node[] {
  const open = pairs.find(({ column, multiplier }) => [column, multiplier].every((at) => lower[at] < upper[at]));
  return open ? sidesOf(open) : [];
}

function unlessFailed(error: unknown): undefined {
  if (!isIoError(error) || error.code !== "solver-failure") throw error;
}

/** The two sides of the least whole integer, or else of the most broken pair. There are none if all hold. */
function branchesAt({ program, pairs, slack }: ComplementarySearch, point: Float64Array): Node[] {
  let branches: Node[] = [];
  let largest: number = TOLERANCES.feasibility;
  point.forEach((value, column) => {
    const fraction = program.integer[column] ? Math.abs(value - Math.round(value)) : 0;
    if (fraction <= largest) return;
    largest = fraction;
    branches = [
      { column, lower: -Infinity, upper: Math.floor(value) },
      { column, lower: Math.ceil(value), upper: Infinity },
    ];
  });
  if (branches.length > 0) return branches;

  let [total, worst] = [0, 0];
  for (const pair of pairs) {
    const product = Math.abs((point[pair.column] - pair.side) * point[pair.multiplier]);
    total += product;
    if (product <= worst) continue;
    worst = product;
    branches = sidesOf(pair);
  }
  return total > slack ? branches : [];
}

/** Returns a bound on the cost of every point at which the pairs hold. It is true also if the run had to stop. */
export async function searchComplementary(run: Run, search: ComplementarySearch): Promise<number> {
  const { program, floor = -Infinity } = search;
  const solver = await run.open(relaxation(program), { repeated: true, withoutPresolve: true });

  async function explore(parent: Node | undefined): Promise<Explored<Node | undefined>> {
    const [lower, upper] = boundsOf(program, parent);
    const below = (branch: Node): Node => ({ ...branch, parent });
    solver.setBounds(lower, upper);
    for (let round = 0; ; round++) {
      const solution = await solver.solve().catch(unlessFailed);
      if (!solution) return { bound: -Infinity, children: anyBranches(search, lower, upper).map(below) };
      const { status, point, objective, bound } = solution;
      if (status !== "optimal" || !point || bound >= search.cutoff()) return { bound, children: [] };
      const inside = point.map((value, column) => Math.min(Math.max(value, lower[column]), upper[column]));
      const branches = branchesAt(search, inside);
      const cuts = await search.inspect(inside, objective, branches.length === 0);
      solver.addRows(cuts);
      if (cuts.length > 0 && round < (branches.length === 0 ? MOST_CUT_ROUNDS : 1)) continue;
      const isAtFloor = bound - floor <= TOLERANCES.feasibility * Math.abs(bound);
      return { bound: isAtFloor ? -Infinity : bound, children: branches.map(below) };
    }
  }

  try {
    return await branchAndBound(run, { root: undefined, explore, isClosedBy: (bound) => bound >= search.cutoff() });
  } finally {
    solver.close();
  }
}
