import {
  badInput,
  formatNumber,
  keyPath,
  NameIndex,
  nearestClause,
  quote,
  type Run,
  TOLERANCES,
} from "@io/core-lp/kit";
import { readAllowedWeights } from "../restrictions/allowed-weights";
import type { Weighting } from "../weighting/problem";
import { listable, partsOf } from "./forward/listing";
import type { Scope } from "./forward/task";
import { type DistrictingInput, ENSEMBLE_SIZE } from "./schema";
import { imbalanceOf, meetsCap, type Scored, score, tallyOf } from "./state/metrics";
import { type NamedPlan, readPlan, readState, requireConnected, UnitIds } from "./state/read";
import { METRICS, type State, unitCount } from "./state/state";

/** Its one observation holds the enacted plan's metrics. */
export interface DistrictingProblem extends Weighting {
  readonly state: State;
  readonly ids: UnitIds;
  readonly metrics: NameIndex;
  /** Missing if only its metrics were given. */
  readonly enacted: (Scored & NamedPlan) | undefined;
  /** Whether the map has too many plans to list. Its MILP then seldom ends. */
  readonly isLarge: boolean;
  readonly mayList: boolean;
  /** Together, these hold every plan. */
  readonly fullMap: readonly Scope[];
  /** Whether an exact method finds the ranges. `wantsRanges` says whether the user asked for them. */
  readonly findsRanges: boolean;
  readonly coarsening: DistrictingInput["coarsening"] & { readonly size: number; readonly isGrowing: boolean };
  readonly evaluates: boolean;
}

function refuseContradictions({ plan, metricValues, districts, metrics, allowedWeights }: DistrictingInput): void {
  if ((plan === undefined) === (metricValues === undefined)) {
    const reason = `give the enacted \`plan\`, or else its \`metricValues\` and \`districts\`${plan ? ", but not both" : ""}`;
    throw badInput(reason, { key: "plan" });
  }
  if (metricValues && districts === undefined)
    throw badInput("`metricValues` needs the number of districts; add it", { key: "districts" });
  const twin = metrics.find((metric, at) => metrics.indexOf(metric) < at);
  if (twin) throw badInput(`${twin} is listed twice; list it once`, { key: "metrics" });
  if (metrics.includes("wasteA") && metrics.includes("wasteB")) {
    const reason = "wasteA and wasteB cancel, so equal weights on them would explain any plan; solve once with each";
    throw badInput(reason, { key: "metrics" });
  }
  for (const [name, [least]] of allowedWeights?.bounds ?? []) {
    if (least >= 0) continue;
    throw badInput("every metric is minimized, so a weight cannot be negative; give a lower bound of 0 or more", {
      key: keyPath("allowedWeights", "bounds", name),
    });
  }
}

/** Refuses a plan that has a district in several pieces or breaks the cap. */
export function scoreValid(state: State, named: NamedPlan, ids: UnitIds, key: string): Scored {
  if (named.names.length !== state.districts)
    throw badInput(`its number of districts is ${named.names.length}, but \`districts\` is ${state.districts}`, {
      key,
    });
  requireConnected(state, named, ids, key);
  const tally = tallyOf(state, named.plan);
  if (meetsCap(state, tally)) return score(state, named.plan);
  const imbalance = formatNumber(imbalanceOf(state, tally.population), 10);
  throw badInput(`its imbalance of ${imbalance} is above the \`maxImbalance\` of ${state.maxImbalance}`, { key });
}

function readMetricValues(given: ReadonlyMap<string, number>, { metrics }: State, run: Run): Float64Array {
  for (const name of given.keys()) {
    const metric = METRICS.find((known) => known === name);
    if (!metric)
      throw badInput(`there is no metric ${quote(name)}${nearestClause(name, METRICS)}`, { key: "metricValues" });
    if (!metrics.includes(metric)) run.warn(`The value of ${metric} is not used, since \`metrics\` does not list it.`);
  }
  return Float64Array.from(metrics, (metric) => {
    const value = given.get(metric);
    if (value !== undefined) return value;
    throw badInput(`the value of ${metric} is missing; add it, or choose other \`metrics\``, { key: "metricValues" });
  });
}

export async function prepare(input: DistrictingInput, run: Run): Promise<DistrictingProblem> {
  refuseContradictions(input);
  const { plan, metricValues = new Map(), maxImbalance = Infinity } = input;
  const { size } = input.coarsening;
  const ids = new UnitIds(input.units);
  const pairs = Array.isArray(plan) ? plan.map(({ id, district }) => [id, district] as const) : plan;
  const named = pairs && readPlan(pairs, ids, "plan");
  const districts = input.districts ?? named?.names.length ?? 0;
  const state = readState(input, ids, { districts, metrics: input.metrics, maxImbalance }, run);
  const enacted = named && { ...named, ...scoreValid(state, named, ids, "plan") };
  const values = enacted?.values ?? readMetricValues(metricValues, state, run);
  const metrics = new NameIndex(input.metrics, "metric");
  const allowed = await readAllowedWeights(input.allowedWeights, metrics);
  const diagram = listable(state);
  const isLarge = !diagram && districts <= unitCount(state);
  return {
    state,
    ids,
    metrics,
    enacted,
    isLarge,
    mayList: input.enumerate,
    fullMap: diagram && input.enumerate ? partsOf(diagram) : [{}],
    findsRanges: input.weightRanges ?? (input.enumerate && !isLarge),
    coarsening: { ...input.coarsening, size: size === "growing" ? ENSEMBLE_SIZE : size, isGrowing: size === "growing" },
    evaluates: input.evaluate ?? !isLarge,
    allowed,
    observations: [{ setting: 0, values, weight: 1 }],
    resolutions: [values.map((value) => TOLERANCES.arithmetic * Math.max(1, Math.abs(value)))],
    loss: "absolute",
    aggregate: "mean",
    wantsRanges: input.weightRanges ?? false,
  };
}
