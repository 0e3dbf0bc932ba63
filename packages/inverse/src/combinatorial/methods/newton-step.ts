import type { Arithmetic } from "@io/core-lp/kit";
import type { Tangent } from "./tangent";

// One step of Algorithm 1 of Bérczi, Mendoza-Cadena and Varga, in the paper's terms, which subtract a deviation: it is
// (d + D)/w on the chosen elements and D/w elsewhere, so a = -(d + D) and b = -D. A step (δ, Δ) is added to (d, D).
//
// For a bad set F, μ(F* - F) is `dropped`, μ(F - F*) is `added`, and μ(F*) - μ(F) is `tilt`. F is small if that is
// positive, and large if it is negative.

/** `null` is an open end. */
export interface Interval<Value> {
  readonly least: Value | null;
  readonly most: Value | null;
}

/** A subproblem (SPEC-LU): the intervals for d + D and for D. */
export interface Cell<Value> {
  readonly inside: Interval<Value>;
  readonly outside: Interval<Value>;
}

export interface NewtonState<Value> {
  /** d and D. */
  readonly span: Value;
  readonly shift: Value;
  /** The latest small and large bad sets, X and Z, each under its own cost column. They tie with the chosen set. */
  readonly small?: Tangent<Value>;
  readonly large?: Tangent<Value>;
}

/** Lines 1 to 3. */
export function firstState<Value>(
  { zero, subtract, max }: Arithmetic<Value>,
  { inside, outside }: Cell<Value>,
): NewtonState<Value> {
  const span = inside.least === null || outside.most === null ? zero : max(subtract(inside.least, outside.most), zero);
  return { span, shift: outside.most ?? inside.least ?? zero };
}

/** Where the paper's functions f1 to f12 lead from a state. Each makes `bad` tie with the chosen set. */
function movesFrom<Value>(arithmetic: Arithmetic<Value>, { span, shift }: NewtonState<Value>, bad: Tangent<Value>) {
  const { zero, add, subtract, multiply, divide, isPositive } = arithmetic;
  const leadOf = ({ constant, dropped, tilt }: Tangent<Value>): Value =>
    subtract(constant, add(multiply(span, dropped), multiply(shift, tilt)));
  const lead = leadOf(bad);
  const moved = (wider: Value, shifted: Value): NewtonState<Value> => ({
    span: add(span, wider),
    shift: add(shift, shifted),
  });
  /** Widens, and shifts as far as is then needed: f3 if it does not widen, and otherwise f8 or f12. */
  const widening = (wider: Value): NewtonState<Value> =>
    moved(wider, divide(subtract(lead, multiply(wider, bad.dropped)), bad.tilt));
  return {
    /** f3 alone, or f7 so that a bad set of the other size goes on tying. */
    beside(other: Tangent<Value> | undefined): NewtonState<Value> {
      if (!other) return widening(zero);
      const gap = (of: (set: Tangent<Value>) => Value): Value =>
        subtract(divide(of(bad), bad.tilt), divide(of(other), other.tilt));
      return widening(
        divide(
          gap(leadOf),
          gap(({ dropped }) => dropped),
        ),
      );
    },
    /** With D at a level: f1, f6 or f9. Nothing if the chosen elements cannot help. */
    withOutsideAt(level: Value | null): NewtonState<Value> | undefined {
      if (level === null || !isPositive(bad.dropped)) return undefined;
      const wider = divide(subtract(lead, multiply(subtract(level, shift), bad.tilt)), bad.dropped);
      return { span: add(span, wider), shift: level };
    },
    /** With d + D at a level: f1 and f2, f5 and f4, or f11 and f10. Nothing if the other elements cannot help. */
    withInsideAt(level: Value | null): NewtonState<Value> | undefined {
      if (level === null || !isPositive(bad.added)) return undefined;
      const room = subtract(level, add(span, shift));
      const wider = divide(subtract(lead, multiply(room, bad.tilt)), bad.added);
      return moved(wider, subtract(room, wider));
    },
  };
}

/** Lines 8 to 95: the state after a bad set is eliminated, or nothing if the subproblem is infeasible. */
export function nextState<Value>(
  arithmetic: Arithmetic<Value>,
  { inside, outside }: Cell<Value>,
  state: NewtonState<Value>,
  bad: Tangent<Value>,
): NewtonState<Value> | undefined {
  type State = NewtonState<Value>;
  const { zero, add, compare } = arithmetic;
  const { beside, withInsideAt, withOutsideAt } = movesFrom(arithmetic, state, bad);
  const inOrder = (left: Value | null, right: Value | null): boolean =>
    left === null || right === null || compare(left, right) <= 0;
  const belowTop = (next?: State): State | undefined =>
    next && inOrder(add(next.span, next.shift), inside.most) ? next : undefined;
  const aboveBottom = (next?: State): State | undefined =>
    next && inOrder(outside.least, next.shift) ? next : undefined;
  const atTop = (): State | undefined => aboveBottom(withInsideAt(inside.most));
  const atBottom = (): State | undefined => belowTop(withOutsideAt(outside.least));

  const side = compare(bad.tilt, zero);
  // Case 1. If the two sets differ only in frozen elements, the paper divides by zero, and neither move exists.
  if (side === 0) return belowTop(withOutsideAt(state.shift)) ?? atTop();
  if (side > 0) {
    // Cases 2 and 3: x.1.1, then x.2.1 if D would pass its interval, and otherwise x.1.2 or x.2.2.
    const free = beside(state.large);
    const fits = inOrder(free.shift, outside.most);
    if (fits && belowTop(free)) return { ...free, small: bad, large: state.large };
    const held = (fits ? undefined : belowTop(withOutsideAt(outside.most))) ?? atTop();
    return held && { ...held, small: bad };
  }
  // Cases 4 and 5, likewise.
  const free = beside(state.small);
  const fits = inOrder(inside.least, add(free.span, free.shift));
  if (fits && aboveBottom(free)) return { ...free, small: state.small, large: bad };
  const held = (fits ? undefined : aboveBottom(withInsideAt(inside.least))) ?? atBottom();
  return held && { ...held, large: bad };
}
