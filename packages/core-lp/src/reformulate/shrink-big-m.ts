import { nearestPowerOfTwo } from "../base/numbers";
import { greatestLever, LEVERAGE } from "../model/leverage";
import { type Box, type Region, type Row, rowOf, stackRows } from "../model/program";
import { impliedBox } from "../model/row-narrowing";

/** A constant is left alone unless it is this many times what its row needs. */
const NEEDLESSLY_LARGE = 64;

/**
 * A row with one side, in which a binary's needlessly large coefficient is cut down to a few times what frees the rest of
 * the row. Within the box, it holds at the same points wherever that binary is whole.
 */
function shrinkBigM(row: Row, { lower, upper }: Box, isBinary: (column: number) => boolean): Row {
  if (Number.isFinite(row.lower) === Number.isFinite(row.upper)) return row;
  const sign = row.upper < Infinity ? 1 : -1;
  const side = sign > 0 ? row.upper : -row.lower;
  const { indices } = row;
  const values = Array.from(row.values, (value) => sign * value);
  const big = values.reduce((best, value, entry) => (Math.abs(value) > Math.abs(values[best]) ? entry : best), 0);
  if (values.length < 2 || !isBinary(indices[big])) return row;
  const others = values.flatMap((value, entry) => (entry === big || value === 0 ? [] : [[value, indices[entry]]]));
  const most = others.reduce((sum, [value, column]) => sum + value * (value > 0 ? upper : lower)[column], 0);
  const tight = side - Math.max(0, values[big]);
  const needed = others.reduce((size, [value]) => Math.max(size, Math.abs(value)), most - tight);
  if (!(needed > 0 && needed * NEEDLESSLY_LARGE < Math.abs(values[big]))) return row;
  values[big] = Math.sign(values[big]) * 2 * nearestPowerOfTwo(needed);
  const shrunk = sign * (tight + Math.max(0, values[big]));
  return { ...row, values: values.map((value) => sign * value), [sign > 0 ? "upper" : "lower"]: shrunk };
}

/** The same whole points, with each big-M cut down as far as the bounds allow that follow from the rows of `trusted`. */
export function withoutLargeBigMs<R extends Region>(region: R, trusted: Region = region): R {
  const { lower, upper, integer } = region;
  const box = impliedBox(trusted);
  const isBinary = (column: number): boolean => integer[column] === 1 && lower[column] === 0 && upper[column] === 1;
  return {
    ...region,
    ...stackRows(Array.from(region.rowLower, (_, row) => shrinkBigM(rowOf(region, row), box, isBinary))),
  };
}

/** A MILP as the engine can bear it. It is left alone unless a big-M would mislead the engine. */
export const bearable = <R extends Region>(region: R): R =>
  greatestLever(region, LEVERAGE.strict) ? withoutLargeBigMs(region) : region;
