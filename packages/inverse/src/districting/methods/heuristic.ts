import type { Context, Run } from "@io/core-lp/kit";
import { type Conclusion, conclude, UNPROVEN } from "../../weighting/conclusion";
import { level } from "../../weighting/methods/level";
import { type PlanTask, scanOf } from "../forward/finder";
import { Front } from "../forward/front";
import type { DistrictingProblem } from "../problem";
import type { DistrictingDetails } from "../result";
import { isBeyondSolving, type Search, searchFrom } from "../searches";
import type { Plan } from "../state/state";
import {
  type DistrictingFindings,
  type DistrictingMethod,
  estimate,
  infeasible,
  NO_WEIGHTS,
  openFinder,
  openPlanTask,
  unvalued,
} from "./estimate";
import { tooManyUnits } from "./exact";

/** What a heuristic works with. */
export interface Survey {
  readonly problem: DistrictingProblem;
  readonly run: Run;
  readonly task: PlanTask;
  /** It leaves here every plan that it meets. */
  readonly met: Front;
  /** Tells of the weights so far. */
  report(weights: Float64Array): void;
}

export interface Proposal {
  readonly weights: Float64Array | undefined;
  readonly members?: readonly Float64Array[];
  /** Whether it ended of its own accord. */
  readonly isDone: boolean;
}

const NO_COARSE_PLAN =
  "No coarse graph has a plan that meets the restrictions, so nothing speaks for any weights. Try fewer `coarsening.rounds`, or a larger `maxImbalance`.";
const NOT_EVALUATED =
  "The map has too many plans to search them all. The weights rest on the plans of coarse graphs, and their loss is not known.";
const NEVER_BEATEN =
  "Under some weights no plan that was met beats the enacted one. Coarse plans are crude, so that is weak evidence that it is best.";
const NO_RANGES =
  "`weightRanges` is missing, because it takes solves on the full map, which is large. `evaluate: true` allows them.";

function refusal(problem: DistrictingProblem, mayGrow: boolean): string | undefined {
  if (problem.coarsening.isGrowing && !mayGrow)
    return "needs a number as `coarsening.size`, since only `stochastic-descent` has growing ensembles";
  const solvesFully = problem.evaluates || (problem.wantsRanges && !problem.isLarge);
  return solvesFully && isBeyondSolving(problem)
    ? `would solve ${tooManyUnits(problem)}; set \`evaluate\` and \`weightRanges\` to false`
    : undefined;
}

/** The ranges are those of the full map, which takes an exact search. */
async function withRanges(found: Conclusion<Plan>, full: Search): Promise<Conclusion<Plan>> {
  const exact = full.branch();
  await level.search(exact);
  const { ranges, claim } = await conclude(exact);
  const warnings = exact.best
    ? claim.warnings
    : ["`weightRanges` is missing, because the solve was stopped.", UNPROVEN];
  return { ...found, ranges, claim: { ...found.claim, warnings } };
}

async function finish(
  { problem, run, met }: Survey,
  { weights: proposed, members, isDone }: Proposal,
  context: Context<DistrictingDetails>,
): Promise<DistrictingFindings> {
  const { enacted, evaluates, isLarge, wantsRanges } = problem;
  const warnings = met.plans.length === 0 && isDone ? [NO_COARSE_PLAN] : [];
  if (enacted && isDone) met.offer(enacted);
  let found = await estimate(problem, met, met.plans.length > 0 ? proposed : undefined, run);
  const weights = found.best?.weights;
  if (!weights) return { ...unvalued(problem, found), warnings, unfinished: !isDone };
  context.report(unvalued(problem, found, members));

  const { forward } = await openFinder(problem, context, problem.fullMap);
  const full = searchFrom(problem, { run, forward }, met.plans);
  const fit = evaluates ? (await full.query(weights))?.fit : undefined;
  if (fit?.rivals[0]) {
    met.offer({ plan: fit.rivals[0].decision, values: fit.rivals[0].values });
    found = { ...(await estimate(problem, met, weights, run)), best: fit };
  }
  if (isLarge && !evaluates) warnings.push(NOT_EVALUATED, ...(wantsRanges ? [NO_RANGES] : []));
  else if (wantsRanges) found = await withRanges(found, full);
  const { bound } = found.claim;
  if (isLarge && !fit && bound === 0) warnings.push(NEVER_BEATEN);
  const isProven = fit !== undefined && bound !== null && fit.loss - bound <= fit.tolerance;
  if (!isProven && !found.ranges && found.claim.warnings.length === 0) warnings.push(UNPROVEN);
  return {
    ...unvalued(problem, found, members),
    objective: fit?.loss ?? null,
    bound: bound === null ? null : Math.min(bound, fit?.loss ?? Infinity),
    warnings: [...warnings, ...found.claim.warnings],
    unfinished: !isDone || (evaluates && !fit),
  };
}

export const heuristically = (
  summary: string,
  explore: (survey: Survey) => Promise<Proposal>,
  { mayGrow = false } = {},
): DistrictingMethod => ({
  summary,
  refuses: (problem) => refusal(problem, mayGrow),
  async solve(problem, context) {
    if (!problem.allowed.box) return infeasible(problem, NO_WEIGHTS);
    const { run } = context;
    const [met, task] = [new Front(), await openPlanTask(problem, context, problem.coarsening.size)];
    const report = (weights: Float64Array): void => {
      const { pool } = searchFrom(problem, { run, forward: scanOf(met) }, met.plans);
      const claim = { objective: null, bound: null, unfinished: false, warnings: [UNPROVEN] };
      context.report(unvalued(problem, { claim, best: pool.fitAt(weights), binding: [] }));
    };
    const survey = { problem, run, task, met, report };
    return finish(survey, await explore(survey), context);
  },
});
