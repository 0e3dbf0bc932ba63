import type { Method } from "@io/core-lp/kit";
import { solveByTangents } from "../../tangents";
import { surplusesOf } from "../appraise";
import { firstBuyer, isLinear, type Market } from "../market";
import type { MarketDetails } from "../result";
import { guessPrices } from "./edge-pool";
import { reduce } from "./reduction";
import { fromFeasibleStart } from "./standing";

const X = (name: string, fallback: number): number => Number(process.env[name] ?? fallback);
const RATIO = X("R", 4);

function ladder(center: number, width: number): number[] {
  const points = [center];
  for (let step = width; step < X("TOP", 2); step *= RATIO)
    points.push(center * Math.exp(step), center * Math.exp(-step));
  return points;
}

export const cuttingPlane: Method<Market, MarketDetails> = {
  summary: "An LP in which tangents stand for the logarithms and curves, and which takes in edges as they price out.",
  solve: fromFeasibleStart(async (market, standing, { run }, pool) => {
    const { budget } = market;
    const first = firstBuyer(market);
    const expectedAt = (prices: Float64Array): Float64Array =>
      budget.map((money, buyer) => money / prices[first + buyer]);
    let expected =
      isLinear(market) && !market.disagreement.some(Boolean)
        ? expectedAt(guessPrices(market))
        : surplusesOf(market, standing.flow);
    let width = X("W", 0.1);
    while (!standing.isDone() && !run.mustStop()) {
      const edges = [...pool.edges];
      const { network, restore, flowAt } = reduce(market, edges, expected);
      let prices: Float64Array | undefined;
      let [inner, t0] = [Infinity, performance.now()];
      let isMissing = false;
      await solveByTangents(
        network,
        {
          run,
          isCloseEnough: (value, bound) => {
            inner = bound - value;
            const money = budget.reduce((a, b) => a + b) / budget.length;
            if (process.env.MLOG)
              console.log(
                "  ",
                edges.length,
                (performance.now() - t0).toFixed(1),
                inner * money,
                standing.bound - standing.value,
                isMissing,
              );
            return standing.isDone() || (isMissing && inner * money * X("F", 2) < standing.bound - standing.value);
          },
          report(answer) {
            const restored = restore(answer);
            standing.offer(restored);
            prices = restored.prices;
            isMissing = prices !== undefined && pool.missesBid(prices);
          },
        },
        {
          firstPoints: (edge) =>
            edge < edges.length ? undefined : ladder(flowAt(edge - edges.length, expected[edge - edges.length]), width),
        },
      );
      if (!prices || !pool.admit(prices)) return;
      expected = expectedAt(prices);
      width = Math.max(
        1e-4,
        Math.min(width, X("C", 0.3) * Math.sqrt((standing.bound - standing.value) / budget.reduce((a, b) => a + b))),
      );
    }
  }),
};
