import {
  ALONE,
  addCleanly,
  type Box,
  OBJECTIVE,
  type ParametricProgram,
  ProgramBuilder,
  programAt,
  rowOf,
  type Term,
  TOLERANCES,
  type UncertainTerm,
} from "@io/core-lp/kit";

// An LP whose parameters stand alone, made smaller without changing its optimum anywhere in a box. A plan often shuts
// much of its recourse, as a closed site does, and the duals of what is shut could be anything.

/** By row, the least and the most that the parameters add to its activity. */
export function shiftsOf({ uncertain, rowLower }: ParametricProgram, { lower, upper }: Box): Box {
  const shifts = { lower: new Float64Array(rowLower.length), upper: new Float64Array(rowLower.length) };
  for (const { row, parameter, value } of uncertain) {
    if (row === OBJECTIVE) continue;
    shifts.lower[row] += value * (value > 0 ? lower : upper)[parameter];
    shifts.upper[row] += value * (value > 0 ? upper : lower)[parameter];
  }
  return shifts;
}

/** The program over some of its columns and rows, without its offset. Any other column in these rows must be fixed. */
export function restrict(
  program: ParametricProgram,
  columns: readonly number[],
  rows: readonly number[],
  terms: readonly UncertainTerm[],
): ParametricProgram {
  const { costs, lower, upper } = program;
  const builder = new ProgramBuilder();
  const places = new Map(columns.map((column, place) => [column, place]));
  for (const column of columns) builder.addColumn({ cost: costs[column], lower: lower[column], upper: upper[column] });
  const rowPlaces = new Map([[OBJECTIVE, OBJECTIVE]]);
  for (const index of rows) {
    const row = rowOf(program, index);
    const kept: Term[] = [];
    let known = 0;
    for (let entry = 0; entry < row.indices.length; entry++) {
      const place = places.get(row.indices[entry]);
      if (place !== undefined) kept.push([place, row.values[entry]]);
      else known += row.values[entry] * lower[row.indices[entry]];
    }
    rowPlaces.set(index, builder.addRow(kept, addCleanly(row.lower, -known), addCleanly(row.upper, -known)));
  }
  const uncertain = terms.flatMap((term) => {
    const row = rowPlaces.get(term.row);
    return row === undefined ? [] : [{ ...term, row }];
  });
  return { ...builder.build(), offset: 0, uncertain };
}

/** The program with each parameter's terms summed by row, and with those of a parameter without a range settled. */
function withoutFixedParameters(program: ParametricProgram, { lower, upper }: Box): ParametricProgram {
  const sums = new Map<number, UncertainTerm>();
  for (const term of program.uncertain) {
    const key = (term.row + 1) * lower.length + term.parameter;
    sums.set(key, { ...term, column: ALONE, value: addCleanly(sums.get(key)?.value ?? 0, term.value) });
  }
  const terms = [...sums.values()].filter(({ value }) => value !== 0);
  const isFixed = ({ parameter }: UncertainTerm): boolean => lower[parameter] === upper[parameter];
  return {
    ...programAt({ ...program, uncertain: terms.filter(isFixed) }, lower),
    uncertain: terms.filter((term) => !isFixed(term)),
  };
}

/** Drops a row that always holds, that leaves its columns one value each, or that only bounds a column. */
function absorbs(program: ParametricProgram, index: number, shifts: Box, { lower, upper }: Box): boolean {
  const row = rowOf(program, index);
  const open: Term[] = [];
  let [least, most, known, size] = [0, 0, 0, 0];
  for (let entry = 0; entry < row.indices.length; entry++) {
    const [column, value] = [row.indices[entry], row.values[entry]];
    if (value === 0) continue;
    least += value * (value > 0 ? lower : upper)[column];
    most += value * (value > 0 ? upper : lower)[column];
    if (lower[column] < upper[column]) open.push([column, value]);
    else [known, size] = [known + value * lower[column], size + Math.abs(value * lower[column])];
  }
  const noise = TOLERANCES.arithmetic * size;
  if (least + shifts.lower[index] >= row.lower - noise && most + shifts.upper[index] <= row.upper + noise) return true;
  if (shifts.lower[index] !== 0 || shifts.upper[index] !== 0) return false;
  // The caller has seen the LP feasible within its tolerance, so a side that is out of reach is only just so.
  if (least >= row.upper || most <= row.lower) {
    for (const [column, value] of open) {
      if (value > 0 === least >= row.upper) upper[column] = lower[column];
      else lower[column] = upper[column];
    }
    return true;
  }
  if (open.length !== 1) return false;
  const [[column, value]] = open;
  const ends = [(row.lower - known) / value, (row.upper - known) / value];
  lower[column] = Math.min(Math.max(lower[column], Math.min(...ends)), upper[column]);
  upper[column] = Math.max(Math.min(upper[column], Math.max(...ends)), lower[column]);
  return true;
}

/** Each pass lets the rows profit from what the last one fixed. */
const MOST_PASSES = 5;

/** The LP must be feasible somewhere in the box. */
export function simplify(given: ParametricProgram, box: Box): ParametricProgram {
  const program = withoutFixedParameters(given, box);
  const shifts = shiftsOf(program, box);
  const bounds = { lower: program.lower.slice(), upper: program.upper.slice() };
  let rows = [...program.rowLower.keys()];
  for (let pass = 0, before = Infinity; pass < MOST_PASSES && rows.length < before; pass++) {
    before = rows.length;
    rows = rows.filter((row) => !absorbs(program, row, shifts, bounds));
  }
  const isOpen = (column: number): boolean => bounds.lower[column] < bounds.upper[column];
  const offset = program.costs.reduce(
    (sum, cost, column) => (isOpen(column) ? sum : sum + cost * bounds.lower[column]),
    program.offset,
  );
  const columns = [...program.costs.keys()].filter(isOpen);
  return { ...restrict({ ...program, ...bounds }, columns, rows, program.uncertain), offset };
}
