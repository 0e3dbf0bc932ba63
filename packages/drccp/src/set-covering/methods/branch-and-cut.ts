import {
  type Box,
  branchAndBound,
  type Explored,
  LIMITS,
  multiply,
  type Program,
  type Run,
  relaxation,
  type Solver,
  TOLERANCES,
} from "@io/core-lp/kit";
import type { BestPlan } from "./best-plan";
import type { LazyModel } from "./lazy-search";

// The engine's MILP must start again whenever a row is added, and on dense rows its first node alone takes seconds. A
// few hundred nodes over one warm LP, which takes rows as it goes, often end sooner.

const MOST_NODES = 1000;
/** Every so many nodes, the LP's point is repaired to a plan and its slack rows are dropped. */
const TIDY_EVERY = 20;
/** The most rounds of rows at one node. */
const MOST_ROUNDS = 20;

/** The integer column whose fraction weighs most, by its cost. One without a cost switches rows, and goes first. */
function branchingColumn({ costs, integer }: Program, point: Float64Array): number | undefined {
  let [column, largest]: [number | undefined, number] = [undefined, 0];
  point.forEach((value, index) => {
    const doubt = value * (1 - value);
    const weight = doubt * (costs[index] || LIMITS.magnitude);
    if (integer[index] && doubt > TOLERANCES.feasibility && weight > largest) [column, largest] = [index, weight];
  });
  return column;
}

/** Drops the added rows that a point exceeds by half a site or more. */
function dropSlackRows(solver: Solver, kept: number, point: Float64Array): void {
  const { program } = solver;
  const values = multiply(program.rows, point);
  solver.removeRows([...values.keys()].filter((row) => row >= kept && values[row] >= program.rowLower[row] + 0.5));
}

/** Searches a model of binaries for a limited number of nodes, and until the run's clock shows `end`. `raise` hears each bound. */
export async function branchAndCut(
  model: LazyModel,
  best: BestPlan,
  run: Run,
  end: number,
  raise: (bound: number) => void,
): Promise<void> {
  const { program } = model;
  const solver = await run.open(relaxation(program), { repeated: true });
  let nodes = 0;

  async function explore({ lower, upper }: Box, known: number, elsewhere: number): Promise<Explored<Box>> {
    raise(Math.min(known, elsewhere));
    nodes++;
    solver.setBounds(lower, upper);
    let { point, bound } = await solver.solve({ cutoff: best.cutoff });
    for (let round = 0; point && round < MOST_ROUNDS; round++) {
      const rows = model.separate(point, false);
      if (rows.length === 0) break;
      solver.addRows(rows);
      ({ point, bound } = await solver.solve({ cutoff: best.cutoff }));
    }
    if (!point) return { bound, children: [] };
    const column = branchingColumn(program, point);
    if (column === undefined || nodes % TIDY_EVERY === 1) best.offerRepaired(best.planAt(point));
    if (nodes % TIDY_EVERY === 0) dropSlackRows(solver, program.rowLower.length, point);
    if (column === undefined) return { bound, children: [] };
    const children = [
      { lower, upper: upper.with(column, 0) },
      { lower: lower.with(column, 1), upper },
    ];
    return { bound, children };
  }

  const isClosedBy = (bound: number): boolean => bound >= best.cutoff || nodes >= MOST_NODES || run.seconds() >= end;
  raise(await branchAndBound<Box>(run, { root: program, explore, isClosedBy }));
  solver.close();
}
