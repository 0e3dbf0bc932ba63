import type { Run } from "@io/core-lp/kit";
import type { LinearProblem } from "../problem";
import { checkGivenBigM } from "../search/big-ms";
import { type Outcome, Search, type Strategy } from "../search/search";
import { bonferroni, cvar } from "./approximations";
import { bigM, bigMCuts, mixing, mixingPath, path, quantile, strengthened } from "./published";
import { tightened } from "./tightened";

export const STRATEGIES = {
  tightened: ["`strengthened`, narrowed by bounds until few binaries and rows are left. The default.", tightened],
  "big-m": ["A binary for each sample, and a big-M row for each sample and row.", bigM],
  "big-m-cuts": ["As big-m, with a limit on the samples that fail, and mixing and path cuts.", bigMCuts],
  quantile: ["As big-m, with that limit, and each row's quantile in place of its big-M.", quantile],
  strengthened: ["As quantile, with rows only for the samples beyond the quantile.", strengthened],
  mixing: ["As strengthened, with mixing cuts.", mixing],
  path: ["As strengthened, with path cuts.", path],
  "mixing-path": ["As strengthened, with both sorts of cuts.", mixingPath],
  cvar: ["Limits the mean shortfall of the worst cases, without new binaries. Safe, but proves no bound.", cvar],
  bonferroni: ["Gives each row an equal share of its block's risk. Safe, but proves no bound.", bonferroni],
} satisfies Record<string, [summary: string, strategy: Strategy]>;

export type MethodName = keyof typeof STRATEGIES;

/** Solves a problem at its radius. */
export async function solveBy(
  method: MethodName,
  problem: LinearProblem,
  run: Run,
  gap: number,
  onChange?: (outcome: Outcome) => void,
): Promise<Outcome> {
  const search = new Search(problem, run, gap, onChange);
  await STRATEGIES[method][1](search);
  await checkGivenBigM(search);
  return search.outcome();
}
