import { count, dot, type Findings, formatNumber, schemas, someNames, tidy } from "@io/core-lp/kit";
import * as z from "zod";
import { judge, largestRadius, violationOn } from "./judge";
import type { CoveringProblem } from "./problem";

export interface CoveringDetails {
  /** The ids of the sites to open, in the order of `sites`. */
  readonly open: readonly string[] | null;
  /** The highest probability that some customer fails, over all distributions within the radius. */
  readonly worstCaseViolation: number | null;
  /** The weight of the samples in which some customer fails. */
  readonly empiricalViolation: number | null;
  /**
   * The largest radius that the plan withstands, or `null` if it cannot fail. When `infeasible`, that of opening
   * every site, or `null` if even radius 0 is too much.
   */
  readonly maxRadius: number | null;
  /** The weight of the test samples in which some customer fails. */
  readonly outOfSample: { readonly violation: number } | null;
}

export const NO_ANSWER: CoveringDetails = {
  open: null,
  worstCaseViolation: null,
  empiricalViolation: null,
  maxRadius: null,
  outOfSample: null,
};

export const claims = z.object({
  open: z.array(schemas.name).nullish(),
  worstCaseViolation: z.number().nullish(),
  empiricalViolation: z.number().nullish(),
  maxRadius: z.number().nullish(),
  outOfSample: z.object({ violation: z.number() }).nullish(),
});

function detailsOf(problem: CoveringProblem, open: Uint8Array): CoveringDetails {
  const { worstCaseViolation, empiricalViolation, maxRadius } = judge(problem, open);
  const { siteIds, testSamples } = problem;
  return {
    open: siteIds.filter((_, site) => open[site]),
    worstCaseViolation: tidy(worstCaseViolation),
    empiricalViolation: tidy(empiricalViolation),
    maxRadius: maxRadius === null ? null : tidy(maxRadius),
    outOfSample: testSamples ? { violation: tidy(violationOn(problem, testSamples, open)) } : null,
  };
}

/** A safe plan. `room` is the most by which another can be better, if that is proven. */
export function planFindings(problem: CoveringProblem, open: Uint8Array, room?: number): Findings<CoveringDetails> {
  const objective = dot(problem.amounts, open);
  return {
    objective,
    bound: room === undefined ? null : objective + (problem.packing ? room : -room),
    details: () => detailsOf(problem, open),
  };
}

/** Why not even opening every site is safe, and what would help. */
export function whyInfeasible(problem: CoveringProblem): string {
  const { customers, samples, risk } = problem;
  const maxRadius = largestRadius(problem);
  if (maxRadius !== null) return `Opening every site withstands a radius of only ${formatNumber(maxRadius)}.`;
  const short = customers.filter(({ level, links }) => links.length < level).map(({ id }) => id);
  if (short.length > 0) {
    return `The samples have fewer columns than the level asks for ${count(short.length, "customer")}: ${someNames(short)}.`;
  }
  const everySite = new Uint8Array(problem.siteIds.length).fill(1);
  const alone = customers.map((customer) => violationOn({ ...problem, customers: [customer] }, samples, everySite));
  const weakest = customers[alone.indexOf(alone.reduce((a, b) => Math.max(a, b)))];
  const failing = formatNumber(violationOn(problem, samples, everySite), 4);
  return `With every site open, a share of ${failing} of the samples still fails, which is above the risk of ${risk}. The customer that fails most often is ${someNames([weakest.id])}.`;
}

export function infeasibleFindings(problem: CoveringProblem): Findings<CoveringDetails> {
  const maxRadius = largestRadius(problem);
  return {
    proven: "infeasible",
    objective: null,
    bound: null,
    warnings: [whyInfeasible(problem)],
    details: () => ({ ...NO_ANSWER, maxRadius: maxRadius === null ? null : tidy(maxRadius) }),
  };
}
