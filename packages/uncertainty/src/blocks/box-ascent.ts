import { affineAt, dot, TOLERANCES } from "@io/core-lp/kit";
import { type Axis, bestOn } from "../worst-point/axis";
import { bestMove } from "../worst-point/replies";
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

/** A curve between two ends, with `extra` more of its square. */
const axisOf = ({ square, kinks }: Curve, lower: number, upper: number, extra = 0): Axis => ({
  lower,
  upper,
  isWhole: false,
  linear: 0,
  kinks: kinks.map(({ at, weight }) => ({ center: at, price: weight })),
  squares: [{ center: 0, price: square + extra }],
});

/** The best move at a bare distance, found in the units in which that costs 1. */
function alongPath(
  { lower, upper }: MoveBox,
  { norm, factors }: NonNullable<Penalty["distance"]>,
  gains: Float64Array,
): Float64Array {
  const ranges = Array.from(factors, (factor, at) => ({ lower: factor * lower[at], upper: factor * upper[at] }));
  const byFactor = (values: Float64Array): Float64Array =>
    values.map((value, at) => (factors[at] > 0 ? value / factors[at] : 0));
  return byFactor(bestMove(ranges, { norm, price: 1, center: new Float64Array(factors.length) }, byFactor(gains)));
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
  const axes = curves.map((curve, at) => axisOf(curve, lower[at], upper[at]));
  const bentAxes = curves.map((curve, at) => axisOf(curve, lower[at], upper[at], extras[at]));
  return (gains) => {
    const move = new Float64Array(gains.length);
    const roots = Float64Array.from(squares, (square) => affineAt(square, move));
    const slopeAt = (at: number): number => gains[at] - slopes[at] - 2 * dot(columns[at], roots);
    let shortfall = Infinity;
    for (let sweep = 0; sweep <= MOST_SWEEPS && shortfall > TOLERANCES.noise; sweep++) {
      for (let at = 0; at < move.length; at++) {
        const next = bestOn(bentAxes[at], slopeAt(at) + 2 * extras[at] * move[at]);
        for (let index = 0; index < roots.length; index++) roots[index] += columns[at][index] * (next - move[at]);
        move[at] = next;
      }
      if (sweep % SWEEPS_PER_CHECK > 0) continue;
      shortfall = move.reduce((sum, now, at) => {
        const slope = slopeAt(at);
        const peak = bestOn(axes[at], slope);
        return sum + slope * (peak - now) - curveAt(curves[at], peak) + curveAt(curves[at], now);
      }, 0);
    }
    const value = dot(gains, move) - penaltyOfMove(penalty, move);
    return { move, value, bound: value + Math.max(0, shortfall) };
  };
}
