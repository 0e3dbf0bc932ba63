import {
  badInput,
  count,
  type FileMark,
  indexedSchema,
  keyPath,
  LIMITS,
  MAGNITUDE_RULE,
  quote,
  READ_FILES_FIRST,
  type StochasticModel,
  schemas,
  unsupported,
  withinMagnitude,
} from "@io/core-lp/kit";
import * as z from "zod";

const KEY = "smps";
const position = z.int().nonnegative();
const numbers = z.array(z.number());

export const smpsSchema: z.ZodType<StochasticModel, StochasticModel> = z
  .strictObject(
    {
      core: indexedSchema,
      firstPeriod: z.strictObject({ variables: z.array(position).min(1), constraints: z.array(position) }),
      entries: z.array(
        z.strictObject({
          name: z.string(),
          constraint: position.nullable(),
          variable: position.nullable(),
          value: schemas.number,
        }),
      ),
      scenarios: z
        .array(
          z.strictObject({
            name: z.string(),
            probability: schemas.nonnegative,
            parent: position.nullable(),
            entries: numbers,
            values: numbers,
          }),
        )
        .min(1),
      samples: z.strictObject({ weights: z.array(schemas.nonnegative).min(1), distances: z.array(numbers) }).optional(),
    },
    {
      error: ({ input }) => (typeof input === "string" ? READ_FILES_FIRST : undefined),
    },
  )
  .meta({ file: "smps" } satisfies FileMark);

function refuse(reason: string, ...path: (string | number)[]): never {
  throw badInput(reason, { key: keyPath(KEY, ...path) });
}

/** The position of the first item that equals an earlier one, or -1. */
function firstRepeat(items: readonly unknown[]): number {
  const seen = new Set();
  return items.findIndex((item) => seen.size === seen.add(item).size);
}

function checkNames(items: readonly { name: string }[], key: string): void {
  const twin = firstRepeat(items.map(({ name }) => name));
  if (twin >= 0) refuse(`the name ${quote(items[twin].name)} repeats; give each its own`, key, twin, "name");
}

function checkPeriods({ core, firstPeriod }: StochasticModel): void {
  for (const part of ["variables", "constraints"] as const) {
    const positions = firstPeriod[part];
    const faulty = positions.findIndex((each, at) => each >= core[part].names.length || each <= positions[at - 1]);
    if (faulty >= 0) refuse(`must be positions among the core's ${part}, in rising order`, "firstPeriod", part, faulty);
  }
  const isFirst = new Set(firstPeriod.variables);
  const { names, starts, indices } = core.constraints;
  for (const [at, row] of firstPeriod.constraints.entries()) {
    const late = indices.slice(starts[row], starts[row + 1]).find((column) => !isFirst.has(column));
    if (late === undefined) continue;
    const reason = `${quote(names[row])} holds ${quote(core.variables.names[late])}, a variable of the second period; leave it out`;
    refuse(reason, "firstPeriod", "constraints", at);
  }
}

function checkEntries({ core, firstPeriod, entries }: StochasticModel): void {
  checkNames(entries, "entries");
  const isFirst = new Set<number | null>(firstPeriod.constraints);
  for (const [at, { constraint, variable }] of entries.entries()) {
    if ((constraint ?? -1) >= core.constraints.names.length || isFirst.has(constraint)) {
      refuse("must be the position of a constraint of the second period, or null", "entries", at, "constraint");
    }
    if ((variable ?? -1) >= core.variables.names.length) {
      refuse("must be the position of a variable of the core, or null", "entries", at, "variable");
    }
  }
  const twin = firstRepeat(entries.map(({ constraint, variable }) => `${constraint} ${variable}`));
  if (twin >= 0) refuse("an earlier entry has the same constraint and variable; keep one", "entries", twin);
}

function checkScenarios({ entries, scenarios, samples }: StochasticModel): void {
  if (scenarios.length * entries.length > LIMITS.tableCells) {
    const reason = `the scenarios times the entries pass the limit of ${count(LIMITS.tableCells, "cell")}`;
    throw unsupported(reason, { key: keyPath(KEY, "scenarios") });
  }
  checkNames(scenarios, "scenarios");
  for (const [at, { parent, entries: own, values }] of scenarios.entries()) {
    if ((parent ?? -1) >= at) refuse("must be the position of an earlier scenario, or null", "scenarios", at, "parent");
    if (own.some((entry) => entries[entry] === undefined))
      refuse("must be positions in `entries`", "scenarios", at, "entries");
    if (values.length !== own.length)
      refuse("needs one number for each of the scenario's entries", "scenarios", at, "values");
    if (!values.every(withinMagnitude)) refuse(MAGNITUDE_RULE, "scenarios", at, "values");
  }
  if (!samples && scenarios.every(({ probability }) => probability === 0)) {
    refuse("every probability is 0; give at least one a positive value", "scenarios");
  }
}

function checkSamples({ scenarios, samples }: StochasticModel): void {
  if (!samples) return;
  const { weights, distances } = samples;
  if (weights.length > scenarios.length || weights.every((weight) => weight === 0)) {
    refuse("needs a positive weight, and no more weights than there are scenarios", "samples", "weights");
  }
  if (distances.length !== scenarios.length) refuse("needs an array for each scenario", "samples", "distances");
  for (const [at, row] of distances.entries()) {
    if (row.length !== weights.length || !row.every((distance) => distance >= 0 && withinMagnitude(distance))) {
      refuse("needs a distance for each sample, from 0 to below 1e15", "samples", "distances", at);
    }
    if (row[at] > 0) refuse("must be 0, since this sample is this scenario", "samples", "distances", at, at);
  }
}

/** Refuses data whose parts do not fit together. The core has been checked. */
export function checkSmps(smps: StochasticModel): void {
  for (const check of [checkPeriods, checkEntries, checkScenarios, checkSamples]) check(smps);
}
