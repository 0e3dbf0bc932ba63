import {
  agrees,
  type Claim,
  type Finding,
  failed,
  formatNumber,
  passed,
  type Run,
  TOLERANCES,
  UNDECIDED,
} from "@io/core-lp/kit";
import { Master } from "./master";
import { RivalPool } from "./pool";
import type { Rival, Weighting } from "./problem";

/** A check allows this many times the doubt of a solve, so that no tie of one is a rival of the other. */
const LENIENCE = 10;

/** The size below which losses with this much doubt are compared absolutely. */
export const lossUnit = (tolerance: number): number =>
  Math.max(LENIENCE * tolerance, TOLERANCES.arithmetic) / TOLERANCES.agreement;

/** Checks a bound, or that no weights are allowed, from rivals that are known to be feasible. It needs no forward solve. */
export async function checkBound<Decision>(
  problem: Weighting,
  rivals: Iterable<Rival<Decision>>,
  { status, bound, objective }: Claim,
  run: Run,
): Promise<Finding> {
  const source = "The master, rebuilt from the rivals alone,";
  const pool = new RivalPool(problem, rivals);
  const outcome = await new Master(pool, run).solve();
  if (outcome === "infeasible")
    return status === "infeasible" ? passed(`${source} allows no weights.`) : failed(`${source} allows no weights.`);
  if (outcome === "undecided") return run.mustStop() ? UNDECIDED : failed(`${source} does not bound the loss.`);
  if (status === "infeasible") return failed(`${source} allows some weights.`);
  const [least, unit] = [outcome.bound, lossUnit(outcome.tolerance)];
  const finding = `${source} allows no loss below ${formatNumber(least, 10)}`;
  if (objective !== null && least > objective && !agrees(objective, least, unit))
    return failed(`${finding}, so the result's loss cannot be right.`);
  if (bound === null || bound <= least || agrees(bound, least, unit)) return passed(`${finding}.`);
  return failed(`${finding}, which does not prove the bound ${formatNumber(bound, 10)}.`);
}
