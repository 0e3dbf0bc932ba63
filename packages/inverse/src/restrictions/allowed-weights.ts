import {
  type Box,
  badInput,
  type Finding,
  failed,
  findViolation,
  impliedBox,
  type NameIndex,
  passed,
  quote,
  type Region,
  Run,
  rowFromTerms,
  stackRows,
  type Term,
  TOLERANCES,
} from "@io/core-lp/kit";
import * as z from "zod";
import { type GivenRestrictions, type Restrictions, readRestrictions, restrictionKeys } from "./restrictions";

/** The schema of `allowedWeights`, whose names are those of each `owner`: a feature, or a metric. */
export const allowedWeightsSchema = (owner: string) => z.strictObject(restrictionKeys("weight", owner));

/** The weights that may be proposed. If they sum to 1, that is the last of the constraints. */
export interface AllowedWeights extends Restrictions {
  /** The features that have a weight to find. One more may follow them, with its weight fixed at 1. */
  readonly names: readonly string[];
  readonly isNormalized: boolean;
  /** A finite box around them, or nothing if there are none. */
  readonly box: Box | undefined;
}

export const regionOf = ({ lower, upper, constraints }: Restrictions): Region => ({
  lower,
  upper,
  integer: new Uint8Array(lower.length),
  ...stackRows(constraints),
});

async function boxAround(region: Region, names: readonly string[]): Promise<Box | undefined> {
  // Whether a problem is refused must not depend on the time left, so this has a run of its own.
  const run = new Run({ seed: 0 });
  try {
    const solver = await run.open({ ...region, costs: new Float64Array(region.lower.length) });
    if ((await solver.solve()).status === "infeasible") return undefined;
    const implied = impliedBox(region) ?? region;
    const box = { lower: implied.lower.slice(), upper: implied.upper.slice() };
    for (const [sign, ends] of [[1, box.lower] as const, [-1, box.upper] as const]) {
      for (const [feature, end] of ends.entries()) {
        if (Number.isFinite(end)) continue;
        solver.setCosts(ends.map((_, column) => (column === feature ? sign : 0)));
        const { status, objective } = await solver.solve();
        if (status !== "optimal") {
          const reason = `the weight of ${quote(names[feature])} can ${sign === 1 ? "fall" : "rise"} without end`;
          throw badInput(`${reason}; bound it, or let \`normalize\` make nonnegative weights sum to 1`, {
            key: "allowedWeights",
          });
        }
        ends[feature] = sign * objective;
      }
    }
    return box;
  } finally {
    run.close();
  }
}

/** Weights are nonnegative unless their bounds say otherwise. An unbounded set of them is refused. */
export async function readAllowedWeights(
  given: GivenRestrictions | undefined,
  features: NameIndex,
  { normalize = true, hasFixedObjective = false } = {},
): Promise<AllowedWeights> {
  const { names } = features;
  const read = await readRestrictions(given ?? {}, features, "allowedWeights", { least: 0 });
  const ones = names.map((_, feature): Term => [feature, 1]);
  const sum = normalize ? [{ ...rowFromTerms(ones, 1, 1), text: "the weights sum to 1" }] : [];
  const fixed = hasFixedObjective ? [1] : [];
  const restrictions = {
    lower: Float64Array.from([...read.lower, ...fixed]),
    upper: Float64Array.from([...read.upper, ...fixed]),
    constraints: [...read.constraints, ...sum],
  };
  const region = regionOf(restrictions);
  if (!findViolation(region, new Float64Array(region.lower.length), TOLERANCES.noise)) {
    const cure = "exclude them in `allowedWeights`, give a `fixedObjective`, or leave `normalize` true";
    throw badInput(`weights that are all 0 are allowed, and would explain any decision; ${cure}`, { key: "normalize" });
  }
  return { ...restrictions, names, isNormalized: normalize, box: await boxAround(region, names) };
}

export function checkAllowed(allowed: AllowedWeights, weights: Float64Array): Finding {
  const violation = findViolation(regionOf(allowed), weights, 10 * TOLERANCES.noise, "given");
  if (!violation) return passed("The weights meet every restriction.");
  const { of, index, value } = violation;
  if (of === "row") return failed(`The weights break the rule ${quote(allowed.constraints[index].text)}.`);
  return failed(`The weight ${value} is not allowed for ${quote(allowed.names[index])}.`);
}
