import type { Method } from "@io/core-lp/kit";
import { solveByScaling } from "../../scaling";
import { surplusesOf } from "../appraise";
import type { Market } from "../market";
import type { MarketDetails } from "../result";
import { reduce } from "./reduction";
import { fromFeasibleStart } from "./standing";

// Végh's algorithm (Sections 6 and 7) on the reduction. A good's price is 1/μ (Lemma 8.5), and the feasible start has
// the value 0, which is the lower bound -U* on the sink's excess.

export const scaling: Method<Market, MarketDetails> = {
  summary: "Végh's combinatorial algorithm for concave gains, on the market as a network.",
  solve: fromFeasibleStart(async (market, standing, { run }) => {
    const { network, restore } = reduce(market, [...market.network.from.keys()], surplusesOf(market, standing.flow));
    await solveByScaling(network, {
      run,
      isCloseEnough: () => standing.isDone(),
      report: (answer) => standing.offer(restore(answer)),
    });
  }),
};
