import { type Affine, type Box, commonStep, type Norm, tidy } from "@io/core-lp/kit";
import { allHold } from "./forms";

/** A number of the model that may move: a coefficient, without `row` a cost, and without `column` a right-hand side. */
export interface Parameter {
  readonly row?: number;
  readonly column?: number;
  readonly name?: string;
  readonly present: number;
  readonly step: number;
  readonly weight: number;
  /** The fewest and the most steps, between which lies 0. */
  readonly fewest: number;
  readonly most: number;
}

/**
 * The allowed changes, in whole steps. Methods minimize the _effort_: the distance in units of `unit`, squared under
 * `l2`.
 */
export interface Grid extends Box {
  readonly parameters: readonly Parameter[];
  readonly norm: Norm;
  readonly unit: number;
  /** The weighted length of each parameter's step, in those units. */
  readonly prices: Float64Array;
  readonly hasWholeEfforts: boolean;
  readonly maxChangeCount: number;
  /** Expressions in the steps that must not be negative. */
  readonly restrictions: readonly Affine[];
}

/** Efforts are counted in whole units only if the shortest step has at most this many. */
const FINEST_UNIT = 1000;

/** A whole effort that is smaller at all is smaller by this, with room for the engine's tolerance. */
const WHOLE_GAIN = 0.99;

/** Any other effort counts as smaller only by this share. */
const LEAST_GAIN = 2e-7;

export function gridOf(
  parameters: readonly Parameter[],
  rules: Pick<Grid, "norm" | "maxChangeCount" | "restrictions">,
): Grid {
  const lengths = Float64Array.from(parameters, ({ step, weight }) => step * weight);
  const [common, shortest] = [commonStep(lengths), lengths.reduce((least, each) => Math.min(least, each))];
  const hasWholeEfforts = common * FINEST_UNIT >= shortest;
  const unit = hasWholeEfforts ? common : shortest;
  return {
    ...rules,
    parameters,
    unit,
    hasWholeEfforts,
    prices: lengths.map((length) => (hasWholeEfforts ? Math.round(length / unit) : length / unit)),
    lower: Float64Array.from(parameters, ({ fewest }) => fewest),
    upper: Float64Array.from(parameters, ({ most }) => most),
  };
}

/** The sum is rounded to the digits that its parts have, so that 0.3 - 3 × 0.1 is 0. */
export function newValue({ present, step }: Parameter, steps: number): number {
  if (steps === 0) return present;
  const inSteps = tidy(present / step);
  return tidy(Number.isInteger(inSteps) ? (inSteps + steps) * step : present + steps * step);
}

export function effortOf({ norm, prices }: Grid, steps: Float64Array): number {
  return steps.reduce((effort, taken, parameter) => {
    const length = Math.abs(taken) * prices[parameter];
    return norm === "linf" ? Math.max(effort, length) : effort + (norm === "l2" ? length ** 2 : length);
  }, 0);
}

export const greatestEffort = (grid: Grid): number =>
  effortOf(
    grid,
    grid.upper.map((most, parameter) => Math.max(most, -grid.lower[parameter])),
  );

export const distanceAt = ({ norm, unit }: Grid, effort: number): number =>
  unit * (norm === "l2" ? Math.sqrt(effort) : effort);

export const effortAt = ({ norm, unit }: Grid, distance: number): number =>
  (distance / unit) ** (norm === "l2" ? 2 : 1);

/** A cutoff that lets through the efforts that are smaller than this one. */
export const cutoffBelow = ({ hasWholeEfforts }: Grid, effort: number): number =>
  Math.min(effort * (1 - LEAST_GAIN), hasWholeEfforts ? effort - WHOLE_GAIN : effort);

/** The grid without the steps that alone take more effort than the cutoff. */
export function within(grid: Grid, cutoff: number): Grid {
  const length = Math.max(0, distanceAt(grid, cutoff) / grid.unit) || 0;
  const reach = grid.prices.map((price) => Math.floor(length / price));
  return {
    ...grid,
    lower: grid.lower.map((fewest, parameter) => Math.max(fewest, 0 - reach[parameter])),
    upper: grid.upper.map((most, parameter) => Math.min(most, reach[parameter])),
  };
}

export const changeCount = (steps: Float64Array): number => steps.reduce((sum, taken) => sum + Number(taken !== 0), 0);

export const meetsRestrictions = (grid: Grid, steps: Float64Array): boolean =>
  changeCount(steps) <= grid.maxChangeCount && allHold(grid.restrictions, steps);
