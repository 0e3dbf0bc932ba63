import {
  agrees,
  count,
  type Finding,
  failed,
  largestMagnitude,
  openInline,
  passed,
  quote,
  TOLERANCES,
  unchecked,
} from "@io/core-lp/kit";
import { costsOf, type Exhibit, faultOfCosts, fitOf } from "./exhibit";
import { type Fit, lossOf } from "./fits/scene";
import { Chronicle } from "./methods/chronicle";
import { conflict } from "./methods/conflict";
import { kktParts, openWorkshop, treeParts } from "./methods/tasks";
import { twoPhase } from "./methods/two-phase";

// The history has no certificate, so it is found again, by the default method and as far as the result states it.

/** The answers that tie after some experiments. There are none while all allowed costs are trivial. */
type Answers = readonly { readonly fit: Fit; readonly costs: Float64Array }[];

/** `maybe` is for an entry that a wide gap, or ties that were not compared, would explain. */
function isRight(exhibit: Exhibit, name: string, answers: Answers, hasMoreTies: boolean): boolean | "maybe" {
  const { problem, claim } = exhibit;
  const { objective = null, costs: stated = null } = claim.history?.get(name) ?? {};
  if (objective === null || !stated || answers.length === 0)
    return objective === null && !stated && answers.length === 0;
  const [costs, loss] = [costsOf(problem, stated, "history"), problem.unit * lossOf(answers[0].fit)];
  if (faultOfCosts(exhibit, costs)) return false;
  if (!agrees(objective, loss, problem.unit))
    return objective > loss && objective * (1 - problem.gap) <= loss && "maybe";
  const size = Math.max(largestMagnitude(problem.model.costs), largestMagnitude(costs));
  if (answers.some((answer) => answer.costs.every((cost, column) => agrees(costs[column], cost, size)))) return true;
  return (hasMoreTies || problem.gap > TOLERANCES.gap) && "maybe";
}

export async function checkHistory(exhibit: Exhibit): Promise<Finding> {
  const { problem, scene, claim, run } = exhibit;
  const [task, fitter] = scene.fit === "face" ? [kktParts, twoPhase] : [treeParts, conflict];
  const shop = await openWorkshop(scene, task, { run, gap: 0, openTask: (each, data) => openInline(each, data, run) });
  const [chronicle, fit] = [new Chronicle(shop, problem.model.costs), fitOf(exhibit)];
  const earlier = chronicle.recall(fit, fitter);
  const names = problem.groups.slice(0, claim.history?.size).map(({ name }) => name);
  let doubtful: string | undefined;
  for (const name of names) {
    const { value, done } = await earlier.next();
    const answers = done ? [{ fit, costs: costsOf(problem, claim.costs, "costs") }] : value;
    const verdict = isRight(exhibit, name, answers, chronicle.hasMoreTies);
    if (!verdict) return failed(`The answer after experiment ${quote(name)} is not as stated.`);
    if (verdict === "maybe") doubtful ??= name;
  }
  if (doubtful !== undefined)
    return unchecked(`After experiment ${quote(doubtful)}, the gap or the many ties leave room for other answers.`);
  return passed(`Solving again gives the history of ${count(names.length, "experiment")}.`);
}
