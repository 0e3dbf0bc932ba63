import type { Task } from "@io/core-lp/kit";
import { BestPlan } from "./best-plan";
import { type Cover, sitesOf } from "./cover";
import { type Arena, exactMethod, searchModel } from "./exact";
import { LazySearch } from "./lazy-search";
import { levelModel } from "./level-model";

// Our own method. γ can take only the values f(K) for whole depths K (Proposition 11 of Shen and Jiang), and for each
// of them the problem is a plain MILP. A count of the cheapest sites and the LP relaxation rule out most depths. The
// rest are solved side by side, the lowest bound first, each under the cutoff of the best plan so far.

interface DepthJob {
  readonly depth: number;
  /** The best safe plan so far. */
  readonly plan: Uint8Array;
}

/** The best safe plan afterward, and the bound on the plans of that depth. */
interface DepthAnswer {
  readonly plan: Uint8Array;
  readonly bound: number;
}

export const depthSearch: Task<{ cover: Cover; gap: number }, DepthJob, DepthAnswer> = {
  name: "depth-search",
  open:
    async ({ cover, gap }, run) =>
    async ({ depth, plan }) => {
      const best = new BestPlan(cover, plan, gap, run);
      let bound = -Infinity;
      await searchModel(levelModel(cover, depth), best, run, (proven) => {
        bound = proven;
      });
      return { plan: best.plan, bound };
    },
};

/** Below this many sites, the MILPs end sooner than a worker starts. */
const SITES_WORTH_A_WORKER = 25;

/**
 * A bound for each depth. All samples but a weight ε must reach that margin, and each of their rows then costs at
 * least its cheapest sites. In a packing an exemption may be cheaper, so it has no such bound.
 */
function countingBounds(cover: Cover, depths: readonly number[]): number[] {
  const { costs, weights, customerCount, shifts, risk } = cover;
  if (cover.exemptions.length > 0) return depths.map(() => -Infinity);
  const needs = depths.map(() => new Float64Array(weights.length));
  for (let row = 0; row < shifts.length; row++) {
    const sample = Math.floor(row / customerCount);
    const totals = Float64Array.from(sitesOf(cover, row), (site) => Math.max(0, costs[site])).sort();
    for (let rank = 1; rank < totals.length; rank++) totals[rank] += totals[rank - 1];
    depths.forEach((depth, index) => {
      needs[index][sample] = Math.max(needs[index][sample], totals[depth + shifts[row] - 1] ?? Infinity);
    });
  }
  const gains = costs.reduce((sum, cost) => sum + Math.min(0, cost), 0);
  return needs.map((need) => {
    let left = risk;
    for (const sample of [...weights.keys()].sort((a, b) => Math.sign(need[b] - need[a]) || 0)) {
      left -= weights[sample];
      if (left < 0) return gains + need[sample];
    }
    return gains;
  });
}

async function searchDepths({ cover, depths, best, context, raise }: Arena): Promise<void> {
  const { run, gap } = context;
  const bounds = countingBounds(cover, depths);
  const raiseDepth = (index: number, bound: number): void => {
    bounds[index] = Math.max(bounds[index], bound);
    raise(Math.min(...bounds));
  };
  raise(Math.min(...bounds));
  const isOpen = (index: number): boolean => bounds[index] < best.cutoff && !run.mustStop();

  const queue: { index: number; search: LazySearch }[] = [];
  for (const [index, depth] of depths.entries()) {
    if (!isOpen(index)) continue;
    const search = new LazySearch(levelModel(cover, depth), best, run);
    search.onBound = () => raiseDepth(index, search.bound);
    await search.relax();
    if (isOpen(index)) queue.push({ index, search });
  }
  queue.sort((a, b) => bounds[a.index] - bounds[b.index]);

  const width = cover.costs.length < SITES_WORTH_A_WORKER ? 1 : queue.filter(({ index }) => isOpen(index)).length;
  const task = await context.openTask(depthSearch, { cover, gap }, width);
  const lane = async (): Promise<void> => {
    for (let next = queue.shift(); next; next = queue.shift()) {
      if (!isOpen(next.index)) continue;
      // In this thread, the search keeps the rows that it has, and tells of its progress.
      if (task.workers === 1) await next.search.solve();
      else {
        const [{ plan, bound }] = await task.map([{ depth: depths[next.index], plan: best.plan }]);
        best.offer(plan);
        raiseDepth(next.index, bound);
      }
    }
  };
  const lanes = await Promise.allSettled(Array.from({ length: task.workers }, lane));
  for (const ended of lanes) if (ended.status === "rejected") throw ended.reason;
}

export const levels = exactMethod(
  "One MILP for each depth of cover that a safe plan can have, side by side. The default.",
  searchDepths,
);
