import { dot, multiply, ProgramBuilder, type Row } from "@io/core-lp/kit";
import { type Coverage, coveredAt, sharesAt, utmostCovered } from "./coverage";
import type { Outline } from "./frame";
import { denseRow, type Formulation } from "./master";

// The master of the paper's methods, from which the customers are projected out:
//
//   maximize Σ p_i w_i   subject to the limits on y, and cuts   w_i <= constant + Σ_l coefficient_l y_l
//
// Where the utility g falls, an upper estimate of the cover Q_i is of no use. A tangent at q then takes the lower
// estimate (POLY) of Section 5, whose θ are the sites' gains in descending order of y:
//
//   w_i <= g(q) + g'(q) (d_i + Σ_l θ_l y_l - q)

/** `constant + Σ bySite[l] · y[l]`. */
export interface Estimate {
  readonly constant: number;
  readonly bySite: Float64Array;
}

/** One scenario at a point y. */
export interface Situation {
  readonly openings: Float64Array;
  readonly outline: Outline;
  readonly baseline: number;
  /** The cover of all sites together. */
  readonly utmost: number;
  /** Q_i(y), in which a group counts by its load, up to 1. */
  readonly covered: number;
  /** By site, the demand of those of its groups that pass a test. A group's load is the sum of its sites' openings. */
  demandBySite(test: (load: number, siteCount: number) => boolean): Float64Array;
}

/** Upper estimates of a scenario's utility that are tight at the point. It is never asked where the utility falls. */
export type Separator = (situation: Situation) => Estimate[];

/** The tangent at the cover `at`, composed with an estimate of the cover. */
export function throughTangent(outline: Outline, at: number, { constant, bySite }: Estimate): Estimate {
  const slope = outline.slope(at);
  return { constant: outline.value(at) + slope * (constant - at), bySite: bySite.map((demand) => slope * demand) };
}

/** By group, the first of its sites in descending order of their openings. */
function firstSites({ groups: { starts, indices } }: Coverage, openings: Float64Array): Int32Array {
  return starts
    .subarray(1)
    .map((end, group) => indices.subarray(starts[group], end).reduce((a, b) => (openings[b] > openings[a] ? b : a)));
}

function estimatesAt(
  coverage: Coverage,
  outlines: readonly Outline[],
  separate: Separator,
  openings: Float64Array,
): Estimate[][] {
  const { groups, demands, baselines } = coverage;
  const loads = multiply(groups, openings);
  const covers = coveredAt(coverage, sharesAt(coverage, openings));
  const utmost = utmostCovered(coverage);
  let firsts: Int32Array | undefined;
  return outlines.map((outline, scenario) => {
    const [from, to] = [demands.starts[scenario], demands.starts[scenario + 1]];
    const [baseline, covered] = [baselines[scenario], covers[scenario]];
    function demandBySite(test: Parameters<Situation["demandBySite"]>[0]): Float64Array {
      const sums = new Float64Array(openings.length);
      for (let entry = from; entry < to; entry++) {
        const group = demands.indices[entry];
        const end = groups.starts[group + 1];
        if (!test(loads[group], end - groups.starts[group])) continue;
        for (let own = groups.starts[group]; own < end; own++) sums[groups.indices[own]] += demands.values[entry];
      }
      return sums;
    }
    if (outline.slope(covered) >= 0)
      return separate({ openings, outline, baseline, utmost: utmost[scenario], covered, demandBySite });

    firsts ??= firstSites(coverage, openings);
    const bySite = new Float64Array(openings.length);
    for (let entry = from; entry < to; entry++) bySite[firsts[demands.indices[entry]]] += demands.values[entry];
    const at = baseline + dot(bySite, openings);
    return outline.slope(at) < 0 ? [throughTangent(outline, at, { constant: baseline, bySite })] : [];
  });
}

/** Each w_i is counted from its value at the best plan, and is free below its peak. */
export const projected =
  (separate: Separator, cutsFractions: boolean): Formulation =>
  (coverage, { outlines, unit }, best) => {
    const { limits, probabilities } = coverage;
    const origins = coveredAt(coverage, sharesAt(coverage, best)).map((covered, scenario) =>
      outlines[scenario].value(covered),
    );
    const builder = ProgramBuilder.from(limits);
    const columns = outlines.map(({ peak }, scenario) =>
      builder.addColumn({ cost: -probabilities[scenario], lower: -Infinity, upper: (peak - origins[scenario]) / unit }),
    );
    const cutsAt = (point: Float64Array): Row[] =>
      estimatesAt(coverage, outlines, separate, point.subarray(0, best.length)).flatMap((estimates, scenario) =>
        estimates.map(({ constant, bySite }) =>
          denseRow(
            bySite.map((value) => -value / unit),
            columns[scenario],
            1,
            (constant - origins[scenario]) / unit,
          ),
        ),
      );
    for (const row of cutsAt(best)) builder.add(row);
    return {
      program: builder.build(),
      offset: dot(probabilities, origins),
      cutsAt,
      cutsBetween: cutsFractions ? cutsAt : undefined,
    };
  };
