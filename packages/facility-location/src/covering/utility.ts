import {
  badInput,
  bisect,
  type Curve,
  formatNumber,
  isAffine,
  loadAlgebra,
  quote,
  type Run,
  slopeAt,
  TOLERANCES,
  testConcavity,
  tidy,
  unsupported,
  valueAt,
  variableCurve,
} from "@io/core-lp/kit";
import type { Input } from "./keys";
import type { Scenario } from "./scenarios";

const VARIABLE = "covered";

/** A concave function on the range from the least baseline to the greatest total. */
export interface Utility {
  readonly text: string;
  readonly isLinear: boolean;
  /** Where in the range it is greatest. */
  readonly peak: number;
  /** Whether it is lower at the end of the range than at its peak. */
  readonly falls: boolean;
  value(covered: number): number;
  /** The slope of a tangent, which is finite except perhaps at the ends of the range. */
  slope(covered: number): number;
}

function requireConcave(curve: Curve, low: number, high: number, run: Run): void {
  const found = testConcavity(curve, [low, high]);
  const range = `from the least baseline, ${formatNumber(low)}, to the greatest total, ${formatNumber(high)}`;
  if (found.outcome === "sampled") {
    run.warn(
      "The utility is concave on a fine grid, but could not be proven so in between. The bound assumes that it is.",
    );
  } else if (found.outcome === "undefined") {
    const fault = `it has no finite value where \`covered\` is ${formatNumber(found.at)}, but needs one ${range}`;
    throw badInput(`${fault}; shift it, as in log(1 + covered), or rescale it`, { key: "utility" });
  } else if (found.outcome === "refuted") {
    const fault = `the term ${quote(found.term)} bends it upward near ${formatNumber(found.at, 3)}`;
    throw unsupported(`it must be concave ${range}, but ${fault}; let each further unit add no more than the last`, {
      key: "utility",
    });
  }
}

export async function readUtility(given: Input["utility"], scenarios: readonly Scenario[], run: Run): Promise<Utility> {
  const curve =
    given === VARIABLE ? variableCurve(VARIABLE) : (await loadAlgebra()).readCurve(given, VARIABLE, "utility");
  const low = scenarios.reduce((least, { baseline }) => Math.min(least, baseline), Infinity);
  const sum = scenarios.reduce((most, { total }) => Math.max(most, total), 0);
  // Demands that add up to 1 on paper may pass it by rounding, where sqrt(1 - covered) has no value.
  const high = Number.isFinite(valueAt(curve, sum)) ? sum : Math.max(low, tidy(sum));
  requireConcave(curve, low, high, run);

  const within = (covered: number): number => Math.min(Math.max(covered, low), high);
  const value = (covered: number): number => valueAt(curve, within(covered));
  function slope(covered: number): number {
    const side = covered < high ? "right" : "left";
    const exact = slopeAt(curve, within(covered), side);
    if (!Number.isNaN(exact)) return exact;
    // The chain rule fails at single points, as for covered*sqrt(covered) at 0.
    return slopeAt(curve, within(covered + (side === "right" ? 1 : -1) * Number.EPSILON * high), side);
  }
  const peak = slope(high) >= 0 ? high : slope(low) <= 0 ? low : bisect((covered) => slope(covered) <= 0, low, high);
  const rise = value(peak) - value(low);
  const falls = value(peak) - value(high) > TOLERANCES.arithmetic * rise;
  return {
    text: typeof given === "string" ? given : `the least of ${given.join("; ")}`,
    isLinear: isAffine(curve),
    peak,
    falls,
    value,
    slope,
  };
}
