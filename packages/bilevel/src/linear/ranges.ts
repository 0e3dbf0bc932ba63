import { type Program, type Row, type Run, relaxation, rowFromTerms, TOLERANCES } from "@io/core-lp/kit";

/** Limits on each sum over a program's relaxation, by LP. They are infinite where it finds none. */
export async function rangesOver(
  program: Program,
  sums: readonly Row[],
  run: Run,
): Promise<[least: number, greatest: number][]> {
  if (sums.length === 0) return [];
  const solver = await run.open(relaxation(program), { repeated: true });
  async function least({ indices, values }: Row, sign: number): Promise<number> {
    const costs = new Float64Array(program.costs.length);
    for (let entry = 0; entry < indices.length; entry++) costs[indices[entry]] = sign * values[entry];
    solver.setCosts(costs);
    const { bound } = await solver.solve();
    // Where the rows cannot be met, any limit is true.
    return bound === Infinity ? 0 : bound - TOLERANCES.feasibility * Math.abs(bound);
  }
  const ranges: [number, number][] = [];
  for (const sum of sums) ranges.push([await least(sum, 1), -(await least(sum, -1))]);
  solver.close();
  return ranges;
}

export const columnRanges = (program: Program, columns: readonly number[], run: Run): ReturnType<typeof rangesOver> =>
  rangesOver(
    program,
    columns.map((column) => rowFromTerms([[column, 1]], -Infinity, Infinity)),
    run,
  );
