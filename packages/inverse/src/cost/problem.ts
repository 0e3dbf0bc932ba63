import {
  compileModel,
  largestMagnitude,
  type Model,
  modelSchema,
  NameIndex,
  type Norm,
  nearestPowerOfTwo,
  type Run,
  schemas,
  someNames,
  typicalMagnitude,
  unsupported,
  weightedNorm,
} from "@io/core-lp/kit";
import * as z from "zod";
import type { ForwardData } from "../forward/forward-solver";
import { observationKeys, readObservations } from "../observations/read";
import { type AllowedCosts, allowedCostsSchema, readAllowedCosts } from "../restrictions/allowed-costs";
import { requireNames } from "../restrictions/restrictions";

const trustRegionSchema = z.strictObject({
  radius: schemas.positive.default(1).describe("The first l1 radius around the plan."),
  growth: schemas.number.gt(1).default(2).describe("What an empty region's radius is multiplied by."),
  removeEvery: z.int().min(1).default(10).describe("Every so many rounds, the whole model is searched."),
  attempts: z.int().min(1).default(2).describe("The attempt of a round on which the whole model is searched."),
});

export type TrustRegionSettings = z.output<typeof trustRegionSchema>;

export const keys = z.object({
  model: modelSchema.describe("The LP or MILP. Its objective holds the costs to start from."),
  ...observationKeys,
  norm: schemas.norm.default("l1").describe("How the change is measured. `l2` is not squared."),
  changeWeights: z
    .union([z.literal("relative"), schemas.byName(schemas.positive).meta({ file: "vector" })])
    .optional()
    .describe(
      'A factor on each change, by variable or `"*"`; default 1. `"relative"` is 1/|cost|, and freezes zero costs.',
    ),
  allowedCosts: allowedCostsSchema
    .optional()
    .describe("Restrictions on the new costs. A cost that none touches is free."),
  fit: z
    .enum(["shared", "individual"])
    .default("shared")
    .describe(
      "`shared`: one set of costs explains every plan. `individual`: each plan has its own, near a common center.",
    ),
  referenceWeight: schemas.nonnegative
    .default(1)
    .describe("Under `fit: individual`, the weight of the center's distance from the model's costs."),
  trustRegion: trustRegionSchema.prefault({}).describe("Settings of the trust-region methods."),
  earlyStopSeconds: schemas.nonnegative.default(5).describe("When the early-stop methods settle for any better plan."),
});

/** A checked problem. Every cost in it is in the minimizing sense. */
export interface CostProblem extends ForwardData {
  readonly model: Model;
  readonly variables: NameIndex;
  readonly norm: Norm;
  readonly weights: Float64Array;
  readonly allowed: AllowedCosts;
  readonly fit: "shared" | "individual";
  /** 1 under a shared fit. */
  readonly referenceWeight: number;
  readonly trustRegion: TrustRegionSettings;
  readonly earlyStopSeconds: number;
  /** The unit in which the master measures costs. */
  readonly costUnit: number;
}

/** Proposed costs: the common ones, and those that each observation is judged under. */
export interface Costs {
  readonly center: Float64Array;
  /** Under a shared fit, each is `center` itself. */
  readonly each: readonly Float64Array[];
}

function readWeights(given: z.output<typeof keys>["changeWeights"], model: Model, variables: NameIndex): Float64Array {
  if (given === "relative") return model.costs.map((cost) => (cost === 0 ? 1 : 1 / Math.abs(cost)));
  requireNames(given?.keys() ?? [], variables, "changeWeights");
  return Float64Array.from(variables.names, (name) => schemas.entryFor(given, name) ?? 1);
}

// The master holds its rows to 1e-7 units. With a thousand units to a typical cost, that is ten times finer than the
// resolution at which rivals are told from ties, so the master always reacts to a new cut.
const UNITS_PER_TYPICAL_COST = 1000;
const MOST_UNITS_PER_COST = 1e9;
const UNITS_PER_RESOLUTION = 1e-6;

function chooseCostUnit(costs: Float64Array, { lower, upper, constraints }: AllowedCosts): number {
  const limits = [...lower, ...upper, ...constraints.flatMap((row) => [row.lower, row.upper])].filter(Number.isFinite);
  const typical = typicalMagnitude(costs) || Math.min(1, typicalMagnitude(Float64Array.from(limits)) || 1);
  return nearestPowerOfTwo(Math.max(typical / UNITS_PER_TYPICAL_COST, largestMagnitude(costs) / MOST_UNITS_PER_COST));
}

export async function prepare(input: z.output<typeof keys>, run: Run): Promise<CostProblem> {
  const { norm, fit, changeWeights, trustRegion, earlyStopSeconds } = input;
  const model = await compileModel(input.model, "model", run);
  const variables = new NameIndex(model.variableNames, "variable");
  const weights = readWeights(changeWeights, model, variables);
  const isRelativeToZero = (column: number): boolean => changeWeights === "relative" && model.costs[column] === 0;
  const allowed = await readAllowedCosts(input.allowedCosts ?? {}, model, variables, isRelativeToZero);
  if (norm === "l2" && (fit === "individual" || allowed.integer.includes(1))) {
    const other = fit === "individual" ? "`fit: individual`" : "whole costs (`allowedCosts.integer`)";
    throw unsupported(`l2 cannot be combined with ${other}; use l1 or linf`, { key: "norm" });
  }
  const observations = await readObservations(input, model, run);
  if (fit === "shared" && (input.referenceWeight !== 1 || observations.some(({ weight }) => weight !== 1))) {
    run.warn("`referenceWeight` and the observations' weights have no effect unless `fit` is `individual`.");
  }
  const crossed = variables.names.filter((_, column) => allowed.lower[column] > allowed.upper[column]);
  if (crossed.length > 0)
    run.warn(
      `\`allowedCosts\` leaves no cost for ${someNames(crossed)}: its bounds cross, or exclude a cost that may not change.`,
    );
  const referenceWeight = fit === "shared" ? 1 : input.referenceWeight;
  const costUnit = chooseCostUnit(model.costs, allowed);
  const precision = { resolution: costUnit * UNITS_PER_RESOLUTION, reference: model.costs };
  return {
    model,
    variables,
    observations,
    norm,
    weights,
    allowed,
    fit,
    referenceWeight,
    trustRegion,
    earlyStopSeconds,
    costUnit,
    precision,
  };
}

/** The objective: how far the costs lie from the model's, and under an individual fit from their center. */
export function distanceOf(problem: CostProblem, { center, each }: Costs): number {
  const between = (from: Float64Array, to: Float64Array): number =>
    from === to
      ? 0
      : weightedNorm(
          problem.norm,
          to.map((cost, column) => cost - from[column]),
          problem.weights,
        );
  const spread = problem.observations.reduce(
    (sum, { weight }, index) => sum + weight * between(center, each[index]),
    0,
  );
  return problem.referenceWeight * between(problem.model.costs, center) + spread;
}
