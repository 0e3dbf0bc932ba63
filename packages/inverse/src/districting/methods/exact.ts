import { type Context, count } from "@io/core-lp/kit";
import { type Conclusion, conclude, standingOf, UNPROVEN } from "../../weighting/conclusion";
import { Domain } from "../../weighting/domain";
import type { WeightMethod } from "../../weighting/search";
import { MOST_MODELED_UNITS } from "../forward/formulation";
import { Front } from "../forward/front";
import type { DistrictingProblem } from "../problem";
import { type DistrictingDetails, detailsOf } from "../result";
import { isBeyondSolving, type Search, searchFrom } from "../searches";
import { type Plan, unitCount } from "../state/state";
import { drawsFor } from "./coarsen";
import {
  type DistrictingFindings,
  type DistrictingMethod,
  estimate,
  infeasible,
  NO_WEIGHTS,
  openFinder,
  unvalued,
} from "./estimate";

const NEVER_SOLVED =
  "No solve on the full map ended, so the loss of these weights is not known. They rest on the plans that were met.";

export const tooManyUnits = (problem: DistrictingProblem): string =>
  `the full map, whose ${unitCount(problem.state)} units are more than the ${MOST_MODELED_UNITS} that can be modeled`;

function noPlan({ state: { districts, maxImbalance } }: DistrictingProblem): string {
  const cap = maxImbalance < Infinity ? ` within the \`maxImbalance\` of ${maxImbalance}` : "";
  return `The units cannot be divided into ${count(districts, "connected district")}${cap}.`;
}

/** On a large map the first MILP may outlast any limit, so the plans of coarse graphs give an answer beforehand. */
async function meetCoarsePlans(problem: DistrictingProblem, context: Context<DistrictingDetails>): Promise<Front> {
  const { run } = context;
  const graphs = await drawsFor(problem, run)(problem.coarsening.size);
  const finder = await openFinder(problem, context, graphs);
  await finder.forward(new Domain(run, problem.allowed).equalWeights, []);
  context.report(await neverSolved(problem, finder.front, context));
  return finder.front;
}

async function neverSolved(
  problem: DistrictingProblem,
  met: Front,
  { run }: Context<DistrictingDetails>,
): Promise<DistrictingFindings> {
  const found = await estimate(problem, met, undefined, run);
  const [doubt = UNPROVEN] = found.claim.warnings;
  const warnings = found.best ? [NEVER_SOLVED, doubt] : [];
  return { ...unvalued(problem, found), warnings, unfinished: true };
}

const findingsOf = (problem: DistrictingProblem, { claim, ...found }: Conclusion<Plan>): DistrictingFindings => ({
  ...claim,
  details: () => detailsOf(problem, found),
});

export const exactly = (method: WeightMethod): DistrictingMethod => ({
  summary: method.summary,
  refuses: (problem) => (isBeyondSolving(problem) ? `solves ${tooManyUnits(problem)}; use \`ensemble\`` : undefined),
  async solve(problem, context) {
    if (!problem.allowed.box) return infeasible(problem, NO_WEIGHTS);
    const { run, gap } = context;
    const met = problem.isLarge && problem.mayList ? await meetCoarsePlans(problem, context) : new Front();
    const finder = await openFinder(problem, context, problem.fullMap);
    const onProgress = (): void => {
      if (search.best) context.report(findingsOf(problem, standingOf(search)));
    };
    const search: Search = searchFrom(
      { ...problem, wantsRanges: problem.findsRanges },
      { run, gap, forward: finder.forward, onProgress },
      met.plans,
    );
    await method.search(search);
    if (finder.isEmpty) return infeasible(problem, noPlan(problem));
    if (search.best) return findingsOf(problem, await conclude(search));
    met.offerAll(finder.front.plans);
    return neverSolved(problem, met, context);
  },
});
