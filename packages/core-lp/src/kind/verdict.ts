import { isIoError } from "../base/errors";
import { formatNumber } from "../base/numbers";
import { agrees, TOLERANCES } from "../base/tolerances";
import { type Claim, gapOf } from "./result";

export interface Check {
  readonly name: string;
  /** `unchecked` means that a limit came first, or that the claim is of a sort that cannot be checked. */
  readonly outcome: "passed" | "failed" | "unchecked";
  /** What was found, as a sentence. */
  readonly detail: string;
}

export interface Verdict {
  /** No check failed. Some may still be `unchecked`. */
  readonly ok: boolean;
  readonly checks: readonly Check[];
}

export type Finding = Omit<Check, "name">;

export const passed = (detail: string): Finding => ({ outcome: "passed", detail });
export const failed = (detail: string): Finding => ({ outcome: "failed", detail });
export const unchecked = (detail: string): Finding => ({ outcome: "unchecked", detail });

/** For a check whose solve ended without deciding. */
export const UNDECIDED = unchecked("A limit or rounding errors ended the solve that would check this.");

/** Runs one check. A result that names something unknown fails it, since the fault is not in the problem. */
export async function runCheck(name: string, find: () => Finding | Promise<Finding>): Promise<Check> {
  try {
    return { name, ...(await find()) };
  } catch (error) {
    if (isIoError(error) && error.code === "bad-input") return { name, ...failed(`In the result, ${error.message}.`) };
    throw error;
  }
}

/** Compares a stated number with the recomputed one. `unit` is the size below which they are compared absolutely. */
export function compare(what: string, stated: number | null, recomputed: number, unit?: number): Finding {
  const shown = `${what} is ${formatNumber(recomputed, 10)}`;
  if (stated !== null && agrees(stated, recomputed, unit)) return passed(`${shown}.`);
  return failed(`${shown}, but the result says ${stated === null ? "nothing" : formatNumber(stated, 10)}.`);
}

/** Whether status, objective, bound and gap fit one another. `allowedGap` is the problem's. */
export function checkStatus(
  claim: Claim,
  allowedGap: number,
  { spansRange = false, mayBeUnvalued = false } = {},
): Finding {
  const { status, objective } = claim;
  const gap = gapOf({ ...claim, widestGap: spansRange ? (claim.gap ?? 0) : 0 });
  const hasAnswer = objective !== null || (mayBeUnvalued && status === "feasible");
  if ((status === "optimal" || status === "feasible") !== hasAnswer) {
    return failed(`The status ${status} cannot come ${objective === null ? "without" : "with"} an objective.`);
  }
  if (gap === null || claim.gap === null ? gap !== claim.gap : !agrees(claim.gap, gap)) {
    return failed(`The objective and the bound give the gap ${gap}, but the result says ${claim.gap}.`);
  }
  if (status === "optimal" && (gap === null || gap > allowedGap + TOLERANCES.noise)) {
    return failed(
      `The status is optimal, but the gap is not within the problem's ${allowedGap}. If it was solved with another \`gap\`, give that too.`,
    );
  }
  return passed(`The status ${status} fits the objective and the bound.`);
}

/** As `checkStatus`, for a kind that only judges a given plan. */
export function checkEvaluated({ status, bound, gap }: Claim): Finding {
  if (status !== "optimal" && status !== "unknown") return failed(`An evaluation cannot have the status ${status}.`);
  if (bound !== null || gap !== null) return failed("An evaluation has neither a bound nor a gap.");
  return passed(`The status ${status} fits an evaluation.`);
}
