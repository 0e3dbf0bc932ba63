import { dot, isSameVector, TOLERANCES } from "@io/core-lp/kit";
import { exactMethod } from "./exact";
import { projected, type Separator, throughTangent } from "./projected";

// Ref(OA+BC), Section 3.4. A group adds at most its demand to the cover, and at most its demand times its load. By
// Lemma 1, a Benders cut takes the first bound where the load is above 1 and the second where it is below. At a load
// of exactly 1, (BC1) takes the second only for a group with a single site, and (BC2) always. A tangent of the utility
// turns each into a cut on w_i.

const separate: Separator = ({ openings, outline, covered, demandBySite }) => {
  const first = demandBySite((load, siteCount) => load < 1 - TOLERANCES.arithmetic || siteCount === 1);
  const second = demandBySite((load, siteCount) => load <= 1 + TOLERANCES.arithmetic || siteCount === 1);
  const distinct = isSameVector(first, second) ? [first] : [first, second];
  return distinct.map((bySite) =>
    throughTangent(outline, covered, { constant: covered - dot(bySite, openings), bySite }),
  );
};

export const benders = exactMethod(
  "Tangents composed with Benders cuts, also at the fractional points of the LP relaxation. The paper's best.",
  projected(separate, true),
);

export const bendersInteger = exactMethod("As benders, but with cuts only at whole plans.", projected(separate, false));
