import {
  absoluteDot,
  agrees,
  type Check,
  type Claim,
  compare,
  type Finding,
  failed,
  formatNumber,
  keyPath,
  passed,
  type Run,
  runCheck,
  UNDECIDED,
  userValue,
} from "@io/core-lp/kit";
import { compareOutOfSample, type Weighted } from "@io/uncertainty";
import { inline, Nature } from "../../stages/nature";
import { tryOnSamples } from "../../stages/out-of-sample";
import { openJudge, smallCost } from "../judge";
import { forCertain, type Lottery, meanPlan } from "../lottery";
import type { LotteryProblem } from "../problem";
import type { LotteryClaim } from "../result";
import { checkBound, checkInfeasible, checkInSet, readWorstCase } from "./nature-half";
import { checkMean, checkObjective, checkStrategy, faultOfPlan } from "./planner-half";

type Stated = Claim & LotteryClaim;

/** Below this share of the terms that make it up, an objective is compared absolutely. */
const CANCELLED = 0.1;

/** The size against which the result's values are judged. It rests on the problem and the plans alone. */
async function sizeOf(nature: Nature, lottery: Lottery | undefined, { objective, bound }: Stated): Promise<number> {
  const { stages } = nature;
  const values = (lottery && (await nature.valuesAt(lottery.slice(0, 1), nature.starts.slice(0, 1)))) ?? [];
  const recourse = values.map(({ value }) => Math.abs(value)).filter(Number.isFinite);
  const own = lottery ? absoluteDot(stages.first.costs, meanPlan(lottery)) : 0;
  const terms = Math.max(own, ...recourse, Math.abs(stages.first.constant), smallCost(stages));
  return Math.max(Math.abs(objective ?? bound ?? 0), CANCELLED * terms);
}

async function checkUnbounded(nature: Nature, lottery: Lottery, run: Run): Promise<Finding> {
  const judged = await openJudge(nature, run)(lottery);
  if (!judged) return UNDECIDED;
  return judged.cost === -Infinity
    ? passed("Under every distribution of the set, the plan's recourse is unbounded.")
    : failed("Under some distribution of the set, the plan's recourse is bounded.");
}

async function checkComparison(
  { variables }: LotteryProblem,
  nature: Nature,
  { deterministic, gain, relaxationValue, objective }: Stated,
  size: number,
  run: Run,
): Promise<Finding> {
  const { first } = nature.stages;
  const excess = (value: number, limit: number | null): number => Math.max(0, first.sign * (value - (limit ?? value)));
  if (relaxationValue !== null && !agrees(excess(relaxationValue, objective), 0, size)) {
    return failed("The lottery beats `relaxationValue`, which no lottery can.");
  }
  if (!deterministic) {
    return gain === null
      ? passed("The lottery does not beat the relaxation.")
      : failed("A `gain` needs a single plan.");
  }
  const plan = variables.toArray(deterministic.solution, "deterministic.solution");
  const fault = await faultOfPlan(nature, plan, "The single plan");
  if (fault) return fault;
  const judged = await openJudge(nature, run)(forCertain(plan));
  if (!judged) return UNDECIDED;
  const value = userValue(first, judged.cost);
  // A limit can leave a plan with only a proven ceiling on its cost.
  const isCeiling = deterministic.status === "feasible" && excess(deterministic.objective, value) > 0;
  const own = compare("The single plan's worst case", isCeiling ? value : deterministic.objective, value, size);
  if (own.outcome === "failed") return own;
  if (deterministic.bound !== null && !agrees(excess(deterministic.bound, value), 0, Math.max(size, Math.abs(value)))) {
    return failed("The single plan beats its own `bound`.");
  }
  const gained = compare("The gain", gain, excess(deterministic.objective, objective), size);
  if (gained.outcome === "failed") return gained;
  return passed(
    `The single plan's worst case is ${formatNumber(value, 10)}, and the gain follows. It was not solved for again.`,
  );
}

async function checkTestSamples(
  { testSamples }: LotteryProblem,
  nature: Nature,
  lottery: Lottery,
  { outOfSample }: Stated,
): Promise<Finding> {
  if (!testSamples || !outOfSample) return failed("The problem has no `testSamples`.");
  const recomputed = await tryOnSamples(nature, lottery, testSamples);
  return recomputed ? compareOutOfSample(outOfSample, recomputed) : UNDECIDED;
}

export async function verifyLottery(problem: LotteryProblem, claim: Stated, run: Run): Promise<Check[]> {
  const { stages, variables } = problem;
  const { status, strategy, bound } = claim;
  if (status === "infeasible") return [await runCheck("infeasibility", () => checkInfeasible(stages, claim, run))];
  const nature = await Nature.open(stages, inline(run));
  const checks: Check[] = [];
  async function check(name: string, find: () => Finding | Promise<Finding>): Promise<boolean> {
    checks.push(await runCheck(name, find));
    return checks[checks.length - 1].outcome === "passed";
  }

  let lottery: Lottery = [];
  const isDrawable =
    status !== "unknown" &&
    (await check("strategy", () => {
      if (!strategy?.length) return failed("The result has no `strategy`.");
      lottery = strategy.map(({ probability, solution }, index) => ({
        probability,
        plan: variables.toArray(solution, keyPath("strategy", index, "solution")),
      }));
      return checkStrategy(nature, lottery);
    }));
  const size = await sizeOf(nature, isDrawable ? lottery : undefined, claim);
  const isAnswer = isDrawable && status !== "unbounded";
  if (isDrawable && !isAnswer) await check("unboundedness", () => checkUnbounded(nature, lottery, run));
  if (isAnswer) {
    await check("expected solution", () => checkMean(problem, lottery, claim));
    await check("objective", () => checkObjective(nature, lottery, claim, size, run));
  }
  let atoms: Weighted[] = [];
  function findInSet(): Finding {
    atoms = readWorstCase(stages, claim);
    return checkInSet(stages, atoms);
  }
  if (bound !== null && (await check("worst case", findInSet))) {
    await check("bound", () => checkBound(nature, claim, atoms, size, run));
  }
  if (isAnswer && [claim.deterministic, claim.gain, claim.relaxationValue].some((part) => part !== null)) {
    await check("comparison", () => checkComparison(problem, nature, claim, size, run));
  }
  if (isAnswer && claim.outOfSample)
    await check("test samples", () => checkTestSamples(problem, nature, lottery, claim));
  return checks;
}
