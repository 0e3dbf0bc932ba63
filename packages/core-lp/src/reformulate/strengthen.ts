import type { Term } from "../model/builder";
import { rowFromTerms } from "../model/builder";
import { hasIntegers, isBinary, type Program, type Region, type Row, rowOf, stackRows } from "../model/program";

// Users write "nothing leaves a closed site" as one row, Σ flow <= capacity · open, whose relaxation opens every site a
// little. A row for each flow, flow <= its demand · open, makes the relaxation nearly whole. The engine cannot find these,
// since no row limits a flow to its demand: more is merely of no use.

/** `Σ terms <= side`. */
interface Limit {
  readonly terms: readonly Term[];
  readonly side: number;
}

function* limitsOf(region: Region): Generator<Limit> {
  for (let index = 0; index < region.rowLower.length; index++) {
    const { indices, values, lower, upper } = rowOf(region, index);
    const signed = (sign: number): Term[] => Array.from(indices, (column, entry) => [column, sign * values[entry]]);
    if (upper < Infinity) yield { terms: signed(1), side: upper };
    if (lower > -Infinity) yield { terms: signed(-1), side: -lower };
  }
}

/**
 * Upper bounds past which a column is of no use: it costs something or nothing, and every row that it helps holds
 * whatever the other columns are. Some optimum meets them all. Only the columns that `isOwn` accepts get one, which must
 * stand in no rows but these.
 */
function usefulBounds(program: Program, isOwn: (column: number) => boolean): Float64Array {
  const { costs, lower, upper, integer } = program;
  const needs = lower.slice();
  for (const { terms, side } of limitsOf(program)) {
    const most = terms.reduce(
      (sum, [column, value]) => sum + (value && value * (value > 0 ? upper : lower)[column]),
      0,
    );
    for (const [column, value] of terms) {
      if (value < 0) needs[column] = Math.max(needs[column], lower[column] + (most - side) / -value);
    }
  }
  return upper.map((bound, column) => {
    const need = integer[column] ? Math.ceil(needs[column]) : needs[column];
    return isOwn(column) && costs[column] >= 0 && Number.isFinite(need) ? Math.min(bound, need) : bound;
  });
}

/** For each row in which a binary at 0 holds several columns at their lower bounds, a tighter row for each column. */
function switchRows(region: Region): Row[] {
  const { lower, upper } = region;
  const rows: Row[] = [];
  for (const { terms, side } of limitsOf(region)) {
    const [switches, held] = [terms.filter(([, value]) => value < 0), terms.filter(([, value]) => value > 0)];
    if (switches.length !== 1 || held.length < 2) continue;
    const [[binary, capacity]] = switches;
    if (!isBinary(region, binary) || held.reduce((sum, [column, value]) => sum + value * lower[column], 0) < side)
      continue;
    for (const [column, value] of held) {
      const range = upper[column] - lower[column];
      if (!(range > 0 && value * range < -capacity)) continue;
      const terms: Term[] = [
        [column, 1],
        [binary, -range],
      ];
      rows.push(rowFromTerms(terms, -Infinity, lower[column]));
    }
  }
  return rows;
}

/** The program with both, if there are any such rows. Its optimum is the same at any values of the other columns. */
export function strengthen<P extends Program>(program: P, isOwn: (column: number) => boolean): P {
  if (!hasIntegers(program)) return program;
  const bounded = { ...program, upper: usefulBounds(program, isOwn) };
  const added = switchRows(bounded);
  if (added.length === 0) return program;
  return { ...bounded, ...stackRows([...Array.from(program.rowLower, (_, row) => rowOf(program, row)), ...added]) };
}
