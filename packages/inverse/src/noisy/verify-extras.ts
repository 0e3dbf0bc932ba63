import {
  absoluteDot,
  agrees,
  count,
  dot,
  type Finding,
  failed,
  largestMagnitude,
  normOf,
  passed,
  quote,
  TOLERANCES,
} from "@io/core-lp/kit";
import { rangesOf } from "./estimate/ranges";
import { conesOf, costsOf, type Exhibit, faultOfCosts, fitOf, pointOf } from "./exhibit";
import { Forward } from "./fits/forward";
import { brokenSide } from "./fits/scene";
import { statedRanges } from "./result";

export async function checkRanges(exhibit: Exhibit): Promise<Finding> {
  const { problem, scene, claim, run } = exhibit;
  const costs = costsOf(problem, claim.costs, "costs");
  const { ranges, heldCost } = statedRanges(problem, await rangesOf(conesOf(exhibit), scene.allowed, costs, run));
  if (heldCost !== (claim.heldCost ?? null)) return failed("The ranges hold another cost than `heldCost`.");
  const isSame = (stated: number | null | undefined, found: number | null): boolean =>
    stated == null || found === null ? stated === found : agrees(stated, found, largestMagnitude(costs));
  for (const [name, ends] of Object.entries(ranges ?? {})) {
    if (!ends.every((end, at) => isSame(claim.ranges?.get(name)?.[at], end)))
      return failed(`The range of ${quote(name)} is ${JSON.stringify(ends)}, and not as stated.`);
  }
  return passed("Each cost has the stated range.");
}

export function checkAlternatives(exhibit: Exhibit): Finding {
  const { problem, claim } = exhibit;
  const reference = problem.model.costs;
  for (const vector of claim.alternatives ?? []) {
    const costs = costsOf(problem, vector, "alternatives");
    const fault = faultOfCosts(exhibit, costs);
    if (fault) return failed(`An alternative breaks ${fault}.`);
    const moves = costs.map((cost, column) => cost - reference[column]);
    if (!agrees(normOf("l2", moves), claim.distance ?? 0, largestMagnitude(reference)))
      return failed("An alternative lies at another distance.");
  }
  return passed("Each alternative is allowed, and as near to the model's costs.");
}

/** The final fit bounds each earlier loss, where its witness is not trivial so far. That is sure without equalities. */
export function checkHistory(exhibit: Exhibit): Finding {
  const { problem, scene, claim } = exhibit;
  const { groups, unit } = problem;
  const isBounded = scene.experiments[0].polyhedron.equalities.length === 0;
  let ceiling = 0;
  for (const { experiment, loss } of fitOf(exhibit)) {
    const { name } = groups[experiment];
    const { objective = null, costs } = claim.history?.get(name) ?? {};
    ceiling += unit * loss;
    if (objective === null) continue;
    const fault = faultOfCosts(exhibit, costsOf(problem, costs, "history"));
    if (fault) return failed(`The costs after ${quote(name)} break ${fault}.`);
    const isLast = experiment === groups.length - 1;
    const isAbove = objective * (1 - (claim.gap ?? 0)) > ceiling;
    if ((isLast || (isBounded && isAbove)) && !agrees(objective, ceiling, unit))
      return failed(`The loss after ${quote(name)} does not fit the answer, which has ${ceiling} up to there.`);
  }
  return passed("The history has allowed costs, and losses that fit the answer.");
}

export async function checkCandidates({ problem, claim, run }: Exhibit): Promise<Finding> {
  const { candidates = [] } = problem;
  const [costs, forward] = [costsOf(problem, claim.costs, "costs"), new Forward(run)];
  let highest = 0;
  for (const { id, polyhedron } of candidates) {
    const { solution, score } = claim.candidates?.get(id) ?? {};
    const best = await forward.vertexOf(polyhedron, costs);
    if (!best && solution === null) continue;
    const point = pointOf(problem, solution, `candidates.${id}`);
    const broken = brokenSide(polyhedron, point, TOLERANCES.feasibility);
    if (broken) return failed(`The decision for ${quote(id)} breaks ${quote(broken.name)}.`);
    if (
      !best ||
      !agrees(dot(costs, point), dot(costs, best), Math.max(absoluteDot(costs, best), largestMagnitude(costs)))
    )
      return failed(`The decision for ${quote(id)} is not optimal under the costs.`);
    highest = Math.max(highest, score ?? 0);
  }
  const chosen = claim.next == null ? 0 : claim.candidates?.get(claim.next)?.score;
  if (chosen !== highest || (highest === 0 && claim.next != null))
    return failed("`next` is not the candidate with the highest score.");
  return passed(
    `The costs predict the decisions of ${count(candidates.length, "candidate")}, and \`next\` fits the scores.`,
  );
}
