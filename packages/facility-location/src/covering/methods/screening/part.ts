import type { SiteLimits } from "../../../sites/limits";
import { type Coverage, coveredAt, narrowed, sharesAt } from "../coverage";
import { type Tangents, tangentsAt } from "../frame";
import type { Standing } from "../standing";

/** The plans within some limits, whose groups hold only free sites, and the point from which to search for its prices. */
export interface Part {
  readonly coverage: Coverage;
  /** Lines that lie above each scenario's utility. */
  readonly lines: Tangents;
  readonly openings: Float64Array;
  readonly groupPrices: Float64Array;
  readonly rowPrices: Float64Array;
}

export function narrowPart(part: Part, limits: SiteLimits): Part {
  const { coverage, groupOf } = narrowed(part.coverage, limits);
  const groupPrices = new Float64Array(coverage.groups.starts.length - 1);
  groupOf.forEach((merged, group) => {
    if (merged >= 0) groupPrices[merged] += part.groupPrices[group];
  });
  return { ...part, coverage, groupPrices };
}

/** All the plans that are left, from the best one. */
export function wholePart({ coverage, frame, best }: Standing): Part {
  const { limits, groups } = coverage;
  const start = {
    lines: tangentsAt(frame, coveredAt(coverage, sharesAt(coverage, best.plan))),
    openings: best.plan,
    groupPrices: new Float64Array(groups.starts.length - 1),
    rowPrices: new Float64Array(limits.rowLower.length),
  };
  return narrowPart({ coverage, ...start }, limits);
}

export function withSettled(
  limits: SiteLimits,
  sites: readonly number[],
  opening: (site: number) => number,
): SiteLimits {
  const [lower, upper] = [limits.lower.slice(), limits.upper.slice()];
  for (const site of sites) lower[site] = upper[site] = opening(site);
  return { ...limits, lower, upper };
}
