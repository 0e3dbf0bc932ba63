import { dot, formatNumber } from "@io/core-lp/kit";
import { exactMethod } from "./exact";
import { type Estimate, projected, type Separator, type Situation, throughTangent } from "./projected";

// The cuts of Nemhauser, Wolsey and Fisher for a submodular h, at a set S of all sites N:
//
//   (SC1)   h(y) <= h(S) + Σ_{l ∉ S} gain(l | S) y_l - Σ_{l ∈ S} gain(l | N - l) (1 - y_l)
//   (SC2)   h(y) <= h(S) + Σ_{l ∉ S} gain(l | ∅) y_l - Σ_{l ∈ S} gain(l | S - l) (1 - y_l)
//
// Ref(SC), Section 2, takes for h the utility of the cover, which must never fall. Ref(OA+SC), Section 3.3, takes the
// cover itself, and composes the cuts with a tangent of the utility.

/** Both cuts for h = `worth` of the cover. */
function submodularCuts(situation: Situation, worth: (covered: number) => number): Estimate[] {
  const { openings, baseline, covered, utmost, demandBySite } = situation;
  const gain = (from: number, demand: number): number => worth(from + demand) - worth(from);
  const [uncovered, only] = [demandBySite((load) => load === 0), demandBySite((_, siteCount) => siteCount === 1)];
  const [all, own] = [demandBySite(() => true), demandBySite((load) => load === 1)];
  return [
    openings.map((isOpen, site) => (isOpen ? -gain(utmost, -only[site]) : gain(covered, uncovered[site]))),
    openings.map((isOpen, site) => (isOpen ? -gain(covered, -own[site]) : gain(baseline, all[site]))),
  ].map((bySite) => ({ constant: worth(covered) - dot(bySite, openings), bySite }));
}

const onUtility: Separator = (situation) => submodularCuts(situation, situation.outline.value);

const onCover: Separator = (situation) =>
  submodularCuts(situation, (covered) => covered).map((cut) =>
    throughTangent(situation.outline, situation.covered, cut),
  );

export const submodular: ReturnType<typeof exactMethod> = {
  ...exactMethod("Submodular cuts on each scenario's utility. The classical baseline.", projected(onUtility, false)),
  refuses: ({ utility }) =>
    utility.falls
      ? `needs an increasing utility, but this one falls past ${formatNumber(utility.peak)}; use compact`
      : undefined,
};

export const outerSubmodular = exactMethod(
  "Tangents composed with submodular cuts on each scenario's cover.",
  projected(onCover, false),
);
