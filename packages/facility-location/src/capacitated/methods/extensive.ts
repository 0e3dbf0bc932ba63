import { LEVEL_METHODS } from "../../levels";
import { hasShares } from "../problem";
import { solveAdaptive } from "./adaptive";
import { Best } from "./best";
import { solveShares } from "./fixed-shares";
import { marketOf } from "./known/market";
import { searchKnown } from "./known/search";
import type { Algorithm } from "./method";

export const extensive: Algorithm = {
  summary:
    "The whole model at once: for known demand, for fixed shares, or with the shipping of every sample or scenario.",
  refuses: (problem) => (hasShares(problem) ? undefined : LEVEL_METHODS.extensive.refuses(problem)),
  async search(problem, context) {
    if (!problem.isKnown)
      return problem.isFixed ? solveShares(problem, context) : solveAdaptive("extensive", problem, context);
    const best = new Best(context.gap, context.report);
    await searchKnown(marketOf(problem.network, problem.demand.top, problem.singleSource), best, context.run);
    return best.end();
  },
};
