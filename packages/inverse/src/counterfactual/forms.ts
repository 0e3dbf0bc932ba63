import {
  type Affine,
  affineAt,
  type Box,
  combine,
  constantOf,
  type Row,
  rowFromTerms,
  type Term,
} from "@io/core-lp/kit";

// A parameter's new value is its present one plus a whole number of steps. The objective and each side of a mutable
// constraint are then linear in the variables for given steps, and linear in the steps for a given solution.
// All their numbers are whole, so "strictly" means "by at least 1".

/** The column of a move that shifts a form's constant. */
export const CONSTANT = -1;

/** Each step of the parameter adds `amount` to the coefficient of `column`. */
export interface Move {
  readonly parameter: number;
  readonly column: number;
  readonly amount: number;
}

/** An expression in the variables at the present parameters, and how the parameters move it. */
export interface Form extends Affine {
  readonly moves: readonly Move[];
}

/** The form with each move's amount multiplied as given, as an expression in the variables. */
function moved(form: Form, shiftOf: (move: Move) => number): Affine {
  const shifts = form.moves.map((move): [Affine, number] => [
    move.column === CONSTANT ? constantOf(1) : { constant: 0, terms: [[move.column, 1]] },
    shiftOf(move),
  ]);
  return combine([[form, 1], ...shifts]);
}

/** The form as an expression in the variables. */
export const underSteps = (form: Form, steps: Float64Array): Affine =>
  moved(form, ({ parameter, amount }) => amount * steps[parameter]);

/** The form as an expression in the parameters' steps. */
export function atSolution(form: Form, point: Float64Array): Affine {
  const terms = form.moves.map(
    ({ parameter, column, amount }): Term => [parameter, column === CONSTANT ? amount : amount * point[column]],
  );
  return { constant: affineAt(form, point), terms: terms.filter(([, rate]) => rate !== 0) };
}

export const formAt = (form: Form, point: Float64Array, steps: Float64Array): number =>
  affineAt(atSolution(form, point), steps);

/** An expression that no steps within `ranges` let the form exceed, anywhere in `box`. Its constant may be infinite. */
export function loosest(form: Form, ranges: Box, box: Box): Affine {
  let allowance = 0;
  const { constant, terms } = moved(form, ({ parameter, column, amount }) => {
    const ends = [amount * ranges.lower[parameter], amount * ranges.upper[parameter]];
    const [least, most] = [Math.min(...ends), Math.max(...ends)];
    if (column === CONSTANT || box.lower[column] >= 0) return most;
    if (box.upper[column] <= 0) return least;
    allowance += Math.max(most && most * box.upper[column], least && least * box.lower[column]);
    return 0;
  });
  return { constant: constant + allowance, terms };
}

/** For nonnegative variables: an expression that no steps within `ranges` let the form fall below. */
export const tightest = (form: Form, { lower, upper }: Box): Affine =>
  moved(form, ({ parameter, amount }) => Math.min(amount * lower[parameter], amount * upper[parameter]));

export const leastOver = ({ constant, terms }: Affine, { lower, upper }: Box): number =>
  terms.reduce((sum, [column, value]) => sum + value * (value > 0 ? lower[column] : upper[column]), constant);

export const greatestOver = (expression: Affine, { lower, upper }: Box): number =>
  leastOver(expression, { lower: upper, upper: lower });

/** For an expression with whole values: one that is nonnegative exactly where this one is negative. */
export const broken = (expression: Affine): Affine =>
  combine([
    [expression, -1],
    [constantOf(1), -1],
  ]);

export const nonnegative = ({ constant, terms }: Affine): Row => rowFromTerms(terms, 0 - constant, Infinity);

export const allHold = (conditions: readonly Affine[], point: Float64Array): boolean =>
  conditions.every((condition) => affineAt(condition, point) >= 0);

export function coefficientsOf({ terms }: Affine, size: number): Float64Array {
  const coefficients = new Float64Array(size);
  for (const [column, value] of terms) coefficients[column] += value;
  return coefficients;
}
