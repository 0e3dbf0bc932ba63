import { type Context, type Findings, ioError, type Method, ProgramBuilder, type Run } from "@io/core-lp/kit";
import { isSafe } from "../judge";
import type { CoveringProblem } from "../problem";
import { type CoveringDetails, infeasibleFindings, planFindings } from "../result";
import { BestPlan } from "./best-plan";
import { addSites } from "./columns";
import { type Cover, possibleDepths, sumOver, toCover } from "./cover";
import { type LazyModel, LazySearch } from "./lazy-search";

// What the exact methods share: the proof of infeasibility, a first plan, and the packings in which no customer can fail.

/** What a search works with. */
export interface Arena {
  readonly cover: Cover;
  /** The depths that a safe plan can have, ascending. There is at least one. */
  readonly depths: readonly number[];
  readonly best: BestPlan;
  readonly context: Context<CoveringDetails>;
  /** Hears each bound on the plans in which some customer can fail. */
  raise(bound: number): void;
}

export async function searchModel(model: LazyModel, best: BestPlan, run: Run, raise: Arena["raise"]): Promise<void> {
  const search = new LazySearch(model, best, run);
  search.onBound = () => raise(search.bound);
  await search.relax();
  await search.solve();
}

/** The packings that leave no customer more open sites than its level: Z₀ of §4. They withstand any radius. */
function neverFailingModel(cover: Cover): LazyModel {
  const builder = new ProgramBuilder();
  addSites(builder, cover);
  for (const { sites, needed } of cover.exemptions) builder.addRow(sumOver(sites), needed, Infinity);
  return { program: builder.build(), separate: () => [] };
}

async function solveExactly(
  problem: CoveringProblem,
  context: Context<CoveringDetails>,
  search: (arena: Arena) => Promise<void>,
): Promise<Findings<CoveringDetails>> {
  const { run } = context;
  const toOpen = (plan: Uint8Array): Uint8Array => (problem.packing ? plan.map((chosen) => 1 - chosen) : plan);
  const everySite = new Uint8Array(problem.siteIds.length).fill(1);
  if (!isSafe(problem, toOpen(everySite))) return infeasibleFindings(problem);
  const freeSites = everySite.map((_, site) => Number(problem.amounts[site] <= 0));
  if (isSafe(problem, toOpen(freeSites))) return planFindings(problem, toOpen(freeSites), 0);

  const cover = toCover(problem);
  const depths = possibleDepths(cover);
  const best = new BestPlan(cover, everySite, context.gap, run);
  const least = cover.costs.reduce((sum, cost) => sum + Math.min(0, cost), 0);
  const bounds = {
    failing: depths.length > 0 ? least : Infinity,
    neverFailing: problem.packing && problem.radius > 0 ? least : Infinity,
  };
  const bound = (): number => Math.min(bounds.failing, bounds.neverFailing);
  const findings = (): Findings<CoveringDetails> =>
    planFindings(problem, toOpen(best.plan), Math.max(0, best.cost - best.roundUp(bound())));
  const raiser = (part: keyof typeof bounds) => (proven: number) => {
    const before = best.roundUp(bound());
    bounds[part] = Math.max(bounds[part], proven);
    if (best.roundUp(bound()) > before) context.report(findings());
  };
  best.onBetter = (plan) => {
    if (!isSafe(problem, toOpen(plan))) throw ioError("solver-failure", "rounding made an unsafe plan look safe");
    context.report(findings());
  };
  context.report(findings());

  // Either kind of plan opens few sites, so the first one starts from none.
  best.offerRepaired(problem.packing ? everySite : freeSites);
  if (bounds.neverFailing < best.cutoff) await searchModel(neverFailingModel(cover), best, run, raiser("neverFailing"));
  if (depths.length > 0 && !run.mustStop()) await search({ cover, depths, best, context, raise: raiser("failing") });
  return { ...findings(), unfinished: bound() < best.cutoff };
}

/** An exact method, given its search among the plans in which some customer can fail. */
export function exactMethod(
  summary: string,
  search: (arena: Arena) => Promise<void>,
): Method<CoveringProblem, CoveringDetails> {
  return { summary, solve: (problem, context) => solveExactly(problem, context, search) };
}
