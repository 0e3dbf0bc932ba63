import type { ConicBuilder } from "@io/conic";
import { type Affine, type Term, unsupported } from "@io/core-lp/kit";
import { completeSquares, inColumns, requireNonpositive, type SumOfSquares } from "@io/uncertainty";
import type { Slack } from "./slack";

/** The points at which one row fails. Its slack is convex in the parameters, so they form a convex set. */
export interface FailingSet {
  readonly constraint: number;
  /** The slack. With recourse, that of one choice, which the true slack is never below. */
  readonly slack: Slack;
  /** Whether `slack` is the true one. */
  readonly isExact: boolean;
  /** Requires the true slack at `point` to be at most the sum of `level`. */
  require(builder: ConicBuilder, point: readonly Affine[], level: readonly Term[]): void;
}

/** Thrown when a limit or rounding errors end a solve that an evaluation needs. It never leaves this folder. */
export class Undecided extends Error {}

/** Proves a slack convex, or refuses the row under `key`. */
export function requireConvex(slack: Slack, key: string): SumOfSquares {
  const squares = completeSquares(slack);
  if (squares) return squares;
  const cure = "put the squares on the greater side, or list the `scenarios` of a finite support";
  throw unsupported(`the slack is concave in some direction of the parameters; ${cure}`, { key });
}

export function failingSetOf(slack: Slack, key: string): FailingSet {
  const { squares, rest } = requireConvex(slack, key);
  return {
    constraint: slack.constraint,
    slack,
    isExact: true,
    require(builder, point, level) {
      const { constant, terms } = inColumns(rest, point);
      requireNonpositive(builder, {
        squares: squares.map((square) => inColumns(square, point)),
        rest: { constant, terms: [...terms, ...level.map(([column, value]): Term => [column, -value])] },
      });
    },
  };
}
