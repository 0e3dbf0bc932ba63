import { type Arithmetic, DOUBLES, FRACTIONS, type Run, TOLERANCES } from "@io/core-lp/kit";
import { type Payments, pay, tightEdges } from "../clearing";
import { firstBuyer, type LinearMarket } from "../market";
import type { Outcome } from "../result";
import { forestPrices, guessForests } from "./forests";

// Rounding by guess and check, after Theorem 8.1 and Lemma 8.2 of Végh. A forest of tight edges fixes all prices, and a
// maximum flow tells whether they clear the market. Each guess is tried in doubles first. Fractions repeat one that
// passes, if the user wants them or if doubles leave a doubt.

/** Beyond this factor on their rounding errors, doubles do not settle a guess. */
const MOST_CANCELLATION = 1e3;

interface Trial<Value> extends Payments<Value> {
  readonly prices: readonly Value[];
  readonly tight: readonly number[];
  readonly cancellation: number;
}

/** The forest's prices and payments, unless a buyer outbids them. */
function tryForest<Value>(
  arithmetic: Arithmetic<Value>,
  market: LinearMarket,
  forest: readonly number[],
): Trial<Value> | undefined {
  const priced = forestPrices(arithmetic, market, forest);
  const edges = priced && tightEdges(arithmetic, market, priced.prices);
  if (!edges || "outbid" in edges) return undefined;
  return { ...priced, ...edges, ...pay(arithmetic, market, priced.prices, edges.tight) };
}

/** Shares each good in proportion to what is paid for it. */
function equilibriumOf<Value>({ toNumber }: Arithmetic<Value>, market: LinearMarket, trial: Trial<Value>): Outcome {
  const { from, supply } = market.network;
  const paid = trial.paid.map(toNumber);
  const takings = new Float64Array(firstBuyer(market));
  for (const [index, edge] of trial.tight.entries()) takings[from[edge]] += paid[index];
  const flow = new Float64Array(from.length);
  for (const [index, edge] of trial.tight.entries())
    flow[edge] = supply[from[edge]] * (paid[index] / takings[from[edge]]);
  return { flow, prices: Float64Array.from(trial.prices, toNumber) };
}

/** The equilibrium, if the buyers' approximate prices are near enough to give it away. */
export function roundPrices(market: LinearMarket, approximate: Float64Array, run: Run): Outcome | undefined {
  const { from, to } = market.network;
  for (const forest of guessForests(market, approximate)) {
    const rough = tryForest(DOUBLES, market, forest);
    if (!rough) continue;
    const { due, missing, cancellation, tight } = rough;
    const noise = TOLERANCES.arithmetic * due.reduce((sum, money) => sum + money, 0);
    if (missing.some((money) => money > noise)) continue;
    const isSure =
      cancellation <= MOST_CANCELLATION &&
      missing.every((money, node) => money <= (TOLERANCES.noise / cancellation) * due[node]);
    if (isSure && !market.exact) {
      // What rounding leaves on an edge of a tie is no purchase.
      const isCrumb = (money: number, edge: number): boolean =>
        money < TOLERANCES.arithmetic * Math.min(due[from[edge]], due[to[edge]]);
      const paid = rough.paid.map((money, index) => (isCrumb(money, tight[index]) ? 0 : money));
      return equilibriumOf(DOUBLES, market, { ...rough, paid });
    }
    if (run.mustStop()) return undefined;
    const exact = tryForest(FRACTIONS, market, forest);
    if (exact && !exact.missing.some((money) => FRACTIONS.isPositive(money))) {
      return { ...equilibriumOf(FRACTIONS, market, exact), exactPrices: exact.prices };
    }
  }
  return undefined;
}
