import { type Context, type Findings, type GenerationEnd, type Method, Run, type Standing } from "@io/core-lp/kit";
import type { OutOfSample } from "@io/uncertainty";
import { openInlineJudge } from "../../judge/open";
import { outOfSampleOf } from "../../judge/out-of-sample";
import { howBreaksLimits } from "../../sites/limits";
import type { CapacitatedProblem } from "../problem";
import { type Answer, type CapacitatedDetails, detailsOf } from "../result";
import { cheapestShares, loadsAt, sharesOutOfSample } from "../shares/shares";

// What all methods do before and after their search.

export type SearchContext = Omit<Context<unknown>, "report"> & { report(standing: Standing<Answer>): void };

export interface Algorithm {
  readonly summary: string;
  /** A `ceiling` gives its own model's value and no bound. A `floor` gives that value as the bound. */
  readonly approximates?: "ceiling" | "floor";
  /** Its value at a plan may rest on sites that the cheapest shipments never use. */
  readonly needsIdleSites?: boolean;
  refuses?(problem: CapacitatedProblem): string | undefined;
  search(problem: CapacitatedProblem, context: SearchContext): Promise<GenerationEnd<Answer>>;
}

export const NO_WORST_CASE =
  "The plan's worst case was not found, so the objective is only an upper bound on its cost.";

/** How long an answer may still be valued once the run must stop. */
const GRACE_SECONDS = 0.5;

/** Does work that an answer needs, even if the search has used up the time. */
export async function withGrace<Value>(run: Run, work: (run: Run) => Promise<Value>): Promise<Value> {
  let end = Infinity;
  const signal = {
    get aborted(): boolean {
      if (run.mustStop()) end = Math.min(end, run.seconds() + GRACE_SECONDS);
      return run.seconds() > end;
    },
  };
  const lenient = new Run({ seed: 0, signal });
  try {
    return await work(lenient);
  } finally {
    run.countSolverCalls(lenient.solverCalls);
    lenient.close();
  }
}

/**
 * Closes the sites that serve nobody, as far as the limits allow. Where shipments adapt, prices never fall as demand
 * rises, so a site that is idle when every demand is at its top is never needed.
 */
function withoutIdleSites({ network, demand }: CapacitatedProblem, answer: Answer): Answer {
  const { limits } = network;
  const shares = answer.shares ?? cheapestShares(network, answer.plan, demand.top);
  if (!shares) return answer;
  const loads = loadsAt(network, shares, demand.top);
  const idle = [...loads.keys()].filter((site) => answer.plan[site] && loads[site] === 0);
  let { plan, cost } = answer;
  for (const site of idle.sort((left, right) => limits.costs[right] - limits.costs[left] || right - left)) {
    if (howBreaksLimits(limits, plan.with(site, 0))) continue;
    [plan, cost] = [plan.with(site, 0), cost - limits.costs[site]];
  }
  return { ...answer, plan, cost };
}

async function tryOnTests(problem: CapacitatedProblem, answer: Answer, run: Run): Promise<OutOfSample | undefined> {
  const { network, testSamples, isFixed, singleSource } = problem;
  if (!testSamples) return undefined;
  if (answer.shares && (isFixed || singleSource))
    return sharesOutOfSample(network, answer.plan, answer.shares, testSamples);
  const outOfSample = await withGrace(run, async (lenient) =>
    outOfSampleOf(await openInlineJudge(problem, lenient), network, answer.plan, testSamples),
  );
  if (!outOfSample) run.warn("No time was left to try the plan on `testSamples`. Give it as `open`, and solve again.");
  return outOfSample;
}

export function methodOf(algorithm: Algorithm): Method<CapacitatedProblem, CapacitatedDetails> {
  const { summary, refuses, approximates } = algorithm;
  async function solve(
    problem: CapacitatedProblem,
    context: Context<CapacitatedDetails>,
  ): Promise<Findings<CapacitatedDetails>> {
    const findingsOf = ({ best, bound }: Standing<Answer>, tested?: OutOfSample): Findings<CapacitatedDetails> => ({
      objective: best?.cost ?? null,
      bound: approximates !== "ceiling" && Number.isFinite(bound) ? Math.min(bound, best?.cost ?? Infinity) : null,
      approximate: approximates !== undefined,
      details: () => detailsOf(problem, best, tested),
    });
    const nothing = findingsOf({ best: undefined, bound: -Infinity });
    if (problem.obstacle) return { ...nothing, proven: "infeasible" };
    context.report(nothing);
    const end = await algorithm.search(problem, { ...context, report: (news) => context.report(findingsOf(news)) });
    if (end.status === "infeasible") {
      const how = problem.singleSource ? ", with one supplier for each customer" : "";
      context.run.warn(`No plan within the limits has enough capacity in reach of those who must be served${how}.`);
      return { ...nothing, proven: "infeasible" };
    }
    const best = end.best && (algorithm.needsIdleSites ? end.best : withoutIdleSites(problem, end.best));
    const tested = best && (await tryOnTests(problem, best, context.run));
    return { ...findingsOf({ best, bound: end.bound }, tested), unfinished: end.status === "undecided" };
  }
  return { summary, refuses, solve };
}
