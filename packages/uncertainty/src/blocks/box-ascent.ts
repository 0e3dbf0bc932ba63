import { affineAt, dot, TOLERANCES } from "@io/core-lp/kit";
import type { MoveBox } from "./frame";
import { type Curve, curveAt, type Penalty, penaltyOfMove } from "./tariff";

// The greatest value of gains·move − penalty(move) over a box, without a solver. Moments and l1 take coordinate ascent.
// Its bound replaces each square of several parameters by its tangent, which leaves a sum of problems in one variable.
// A bare l2 or linf distance has its best move on a known path, along which only the length is sought.

/** A move with its value, and a value that no move passes. */
export interface BestMove {
  readonly move: Float64Array;
  readonly value: number;
  readonly bound: number;
}

const MOST_SWEEPS = 200;
const SWEEPS_PER_CHECK = 4;
const HALVINGS = 60;

/** Where `slope·t − extra·t² − curve(t)` is greatest between two ends. */
function peakOf({ square, kinks }: Curve, slope: number, extra: number, lower: number, upper: number): number {
  const bend = 2 * (square + extra);
  let rise = kinks.reduce((sum, { weight }) => sum + weight, slope);
  let from = -Infinity;
  for (let next = 0; ; next++) {
    const to = next < kinks.length ? kinks[next].at : Infinity;
    const peak = bend > 0 ? rise / bend : rise === 0 ? 0 : rise * Infinity;
    if (peak <= to) return Math.min(Math.max(peak, from, lower), upper);
    rise -= 2 * kinks[next].weight;
    from = to;
  }
}

/** The best move at a bare distance: it goes along the gains in l2 and along their signs in linf, until a bound stops it. */
function alongPath(
  { lower, upper }: MoveBox,
  { norm, factors }: NonNullable<Penalty["distance"]>,
  gains: Float64Array,
): Float64Array {
  const rates = gains.map((gain, at) => (factors[at] > 0 ? Math.abs(gain) / factors[at] : 0));
  const ends = gains.map((gain, at) => (gain === 0 ? 0 : factors[at] * (gain > 0 ? upper[at] : -lower[at])));
  const reached = (length: number, at: number): number =>
    Math.min(ends[at], norm === "l2" ? length * rates[at] : length);
  const pays = (length: number): boolean =>
    norm === "l2"
      ? rates.reduce((sum, _, at) => sum + reached(length, at) ** 2, 0) > length ** 2
      : rates.reduce((sum, rate, at) => sum + (ends[at] > length ? rate : 0), 0) > 1;
  let [short, long] = [0, Math.sqrt(dot(ends, ends))];
  for (let step = 0; step < HALVINGS; step++) {
    const middle = (short + long) / 2;
    if (pays(middle)) short = middle;
    else long = middle;
  }
  return gains.map((gain, at) => (factors[at] > 0 ? (Math.sign(gain) * reached(short, at)) / factors[at] : 0));
}

/** Returns what maximizes for any gains, or nothing if the penalty has both a curved distance and other curves. */
export function boxAscent(box: MoveBox, penalty: Penalty): ((gains: Float64Array) => BestMove) | undefined {
  const { curves, squares, slopes, distance } = penalty;
  const { lower, upper } = box;
  if (distance) {
    if (squares.length > 0 || curves.some(({ square, kinks }) => square > 0 || kinks.length > 0)) return undefined;
    return (gains) => {
      const move = alongPath(
        box,
        distance,
        gains.map((gain, at) => gain - slopes[at]),
      );
      const value = dot(gains, move) - penaltyOfMove(penalty, move);
      return { move, value, bound: value };
    };
  }
  const columns = Array.from(slopes, () => new Float64Array(squares.length));
  squares.forEach(({ terms }, index) => {
    for (const [parameter, factor] of terms) columns[parameter][index] += factor;
  });
  const extras = columns.map((column) => dot(column, column));
  return (gains) => {
    const move = new Float64Array(gains.length);
    const roots = Float64Array.from(squares, (square) => affineAt(square, move));
    const slopeAt = (at: number): number => gains[at] - slopes[at] - 2 * dot(columns[at], roots);
    let shortfall = Infinity;
    for (let sweep = 0; sweep <= MOST_SWEEPS && shortfall > TOLERANCES.noise; sweep++) {
      for (let at = 0; at < move.length; at++) {
        const next = peakOf(curves[at], slopeAt(at) + 2 * extras[at] * move[at], extras[at], lower[at], upper[at]);
        for (let index = 0; index < roots.length; index++) roots[index] += columns[at][index] * (next - move[at]);
        move[at] = next;
      }
      if (sweep % SWEEPS_PER_CHECK > 0) continue;
      shortfall = move.reduce((sum, now, at) => {
        const slope = slopeAt(at);
        const peak = peakOf(curves[at], slope, 0, lower[at], upper[at]);
        return sum + slope * (peak - now) - curveAt(curves[at], peak) + curveAt(curves[at], now);
      }, 0);
    }
    const value = dot(gains, move) - penaltyOfMove(penalty, move);
    return { move, value, bound: value + Math.max(0, shortfall) };
  };
}
