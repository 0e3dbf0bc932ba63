import { type Affine, addCleanly, affineAt } from "@io/core-lp/kit";

// What the opponent gains by a response y at a point ξ against a plan x: a sum of terms value·ξᵢ·xⱼ·yₖ, from which
// any factor may be absent. The opponent always maximizes here, and the planner minimizes.

export const ABSENT = -1;

export interface PayoffTerm {
  readonly value: number;
  readonly parameter: number;
  /** Of the first stage. */
  readonly variable: number;
  /** Of the opponent. */
  readonly own: number;
}

export type Payoff = readonly PayoffTerm[];

/** A payoff in which no first-stage variable is left. */
export type Stakes = readonly Omit<PayoffTerm, "variable">[];

/** Values of the opponent's variables. */
export type Response = Float64Array;

export const keyOf = (response: Response): string => response.join();

const factorAt = (values: ArrayLike<number>, index: number): number => (index === ABSENT ? 1 : values[index]);

/** Sums terms by the position that `keep` gives each. */
function collect<Entry>(
  entries: readonly Entry[],
  keep: (entry: Entry) => number,
  worth: (entry: Entry) => number,
): Affine {
  const sums = new Map<number, number>();
  for (const entry of entries) {
    const value = worth(entry);
    if (value !== 0) sums.set(keep(entry), addCleanly(sums.get(keep(entry)) ?? 0, value));
  }
  return { constant: sums.get(ABSENT) ?? 0, terms: [...sums].filter(([index, sum]) => index !== ABSENT && sum !== 0) };
}

export const stakesAt = (payoff: Payoff, plan: ArrayLike<number>): Stakes =>
  payoff.flatMap(({ value, parameter, variable, own }) => {
    const product = value * factorAt(plan, variable);
    return product === 0 ? [] : [{ value: product, parameter, own }];
  });

/** The payoff of a response, in the parameters. */
export const lineOf = (stakes: Stakes, response: Response): Affine =>
  collect(
    stakes,
    ({ parameter }) => parameter,
    ({ value, own }) => value * factorAt(response, own),
  );

/** The payoff at a point, in the opponent's variables. */
export const gainsAt = (stakes: Stakes, point: ArrayLike<number>): Affine =>
  collect(
    stakes,
    ({ own }) => own,
    ({ value, parameter }) => value * factorAt(point, parameter),
  );

/** The payoff of a response at a point, in the first stage's variables. */
export const inPlan = (payoff: Payoff, response: Response, point: ArrayLike<number>): Affine =>
  collect(
    payoff,
    ({ variable }) => variable,
    ({ value, own, parameter }) => value * factorAt(response, own) * factorAt(point, parameter),
  );

export const payoffAt = (stakes: Stakes, response: Response, point: ArrayLike<number>): number =>
  affineAt(lineOf(stakes, response), point);

/** What is left of a payoff far along a ray of plans, for each unit of its length. */
export const alongRays = (payoff: Payoff): Payoff => payoff.filter(({ variable }) => variable !== ABSENT);
