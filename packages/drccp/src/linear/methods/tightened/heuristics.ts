import { dot, TOLERANCES } from "@io/core-lp/kit";
import { type Allowance, allowanceOf } from "../../../formulations/allowance";
import { valueIn } from "../../../formulations/right-hand-rows";
import type { ExactFormulation } from "../../search/exact";
import { freeFailuresAt, highestScoring } from "../../search/failures";
import { polish, tryRestriction } from "../../search/plans";
import type { Search } from "../../search/search";

/** Gives up the samples that the best plan fails anyway and solves again, for as long as that gains anything. */
export async function descend(search: Search): Promise<void> {
  for (let before = Infinity; search.plan && !search.isOver && search.cost < before; ) {
    const { rightHand, leftHand } = freeFailuresAt(search.shape, search.plan);
    if ([...rightHand, ...leftHand].every(({ size }) => size === 0)) return;
    before = search.cost - TOLERANCES.gap * Math.abs(search.cost);
    await polish(search, search.plan);
  }
}

/** The samples that a relaxation gives up most, and no more weight of them than it does. */
function mostGivenUp(failing: Int32Array, point: Float64Array, allowance: Allowance): Set<number> {
  const shares = Float64Array.from(failing, (column) => valueIn(point, column));
  const weight = Math.min(allowance.weight, dot(shares, allowance.weights) + TOLERANCES.noise);
  return highestScoring(shares, TOLERANCES.feasibility, { ...allowance, weight });
}

/** Makes a plan of a relaxation's point. */
export async function roundToPlan(search: Search, { failing }: ExactFormulation, point: Float64Array): Promise<void> {
  const { rightHand, leftHand } = search.shape;
  const failures = {
    rightHand: rightHand.map(({ allowance }, index) => mostGivenUp(failing.rightHand[index], point, allowance)),
    leftHand: leftHand.map(({ weights, risk, radius }, index) =>
      mostGivenUp(failing.leftHand[index], point, allowanceOf(weights, risk, radius > 0)),
    ),
  };
  const rounded = await tryRestriction(search, { failures, integersOf: search.plan ?? point });
  if (rounded.point) await polish(search, rounded.point);
}
