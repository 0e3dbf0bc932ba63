import { count, type Method, type Run } from "@io/core-lp/kit";
import type { UpgradeProblem } from "../problem";
import type { UpgradeDetails } from "../result";
import { solveFromGreedy } from "./greedy";
import { isSurelyTooLarge } from "./path-cover";
import { pairsInReach } from "./plain";
import { type ListedRoute, listRoutes, MOST_ROUTES, MOST_STEPS } from "./route-list";
import { buildRouteMaster } from "./route-master";
import { searchRoutes } from "./route-search";

export interface RoutedProblem extends UpgradeProblem {
  /** Nothing if there are too many. They are listed when first asked for, which `verify` never does. */
  routes(): readonly ListedRoute[] | undefined;
  /** It warns unless that is `routes`. */
  defaultMethod(): "routes" | keyof typeof FALLBACKS;
}

const FALLBACKS = {
  "path-cover":
    "There are too many routes to list, so the method is path-cover, whose proofs can take very long. Give a `timeLimit`, or a maxReduction to fewer edges.",
  greedy:
    "The network is too large for an exact method, so the method is greedy, which proves no bound. For a proof, list fewer `sites`, or give a maxReduction to fewer edges.",
};

export function withRoutes(problem: UpgradeProblem, run: Run): RoutedProblem {
  let listing: { readonly routes?: readonly ListedRoute[] } | undefined;
  return {
    ...problem,
    routes() {
      listing ??= { routes: listRoutes(problem, run) };
      return listing.routes;
    },
    defaultMethod() {
      if (this.routes()) return "routes";
      const method = isSurelyTooLarge(problem, run) ? "greedy" : "path-cover";
      run.warn(FALLBACKS[method]);
      return method;
    },
  };
}

export const routes: Method<RoutedProblem, UpgradeDetails> = {
  summary:
    "Lists the routes that upgrades could bring within reach, and picks among them by branch and cut. The default.",
  refuses: (problem) =>
    problem.routes()
      ? undefined
      : `lists at most ${count(MOST_ROUTES, "route")}, in ${count(MOST_STEPS, "step")}, and this network has more; use path-cover or greedy, or give a maxReduction to fewer edges`,
  solve: (problem, context) =>
    solveFromGreedy(problem, context, async (pairsToday) => async (best) => {
      const [{ given, network }, { run }, listed = []] = [problem, context, problem.routes()];
      const hasFree = given.unitCosts.some((cost, edge) => cost === 0 && given.maxReductions[edge] > 0);
      if (listed.length === 0 && !hasFree && best.isPlainProven && best.tighten(best.demand)) return;
      const pairs = hasFree ? await pairsInReach(problem, network.lengths, run) : pairsToday;
      if (!run.mustStop()) await searchRoutes(problem, buildRouteMaster(problem, listed, pairs, run), pairs, best, run);
    }),
};
