import { dot, isSameVector } from "@io/core-lp/kit";
import { slopeOf } from "../../weighting/pool";
import { type Predictions, predict } from "../../weighting/predictions";
import { heuristically } from "./run";

// Algorithm 1 of Kitaoka: projected steps along a subgradient of the loss, which is observed less predicted features.
// With β = diameter/√(1 + ln 2), which minimizes the bound of Corollary 4.9, step t has the length β/√t (SRSL), is
// β/√t times the subgradient (SRSS), or is Polyak's. On consistent data the first two reach a prediction loss of 0 in
// finitely many steps (Theorems 4.3, 4.10 and 4.11).

export const subgradient = heuristically(
  "A heuristic: steps down the slope of the loss until the weights predict every observation.",
  async (search, { stepRule, maxIterations }) => {
    const { pool, domain, run } = search;
    const beta = domain.diameter / Math.sqrt(1 + Math.LN2);
    let point = domain.equalWeights;
    let last: Predictions<Float64Array> | undefined;
    for (let step = 1; step <= maxIterations; step++) {
      const fit = await search.queryNear(point);
      if (!fit) return false;
      run.iterations++;
      if (last && isSameVector(fit.weights, last.fit.weights)) break;
      last = predict(pool, fit.weights);
      if (last.loss === 0) {
        // Earlier weights may have lost as little, by a tie.
        if (fit.loss <= (search.best ?? fit).loss) search.accept(fit);
        break;
      }
      const slope = slopeOf(pool.pieceAt(last.fit), fit.weights);
      const square = dot(slope, slope);
      if (square === 0) break;
      const shrunk = beta / Math.sqrt(step);
      const size = { length: shrunk / Math.sqrt(square), size: shrunk, polyak: Math.max(0, fit.loss) / square }[
        stepRule
      ];
      point = fit.weights.map((weight, at) => weight - size * slope[at]);
    }
    return true;
  },
);
