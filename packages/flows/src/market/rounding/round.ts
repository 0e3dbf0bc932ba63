import { DOUBLES, FRACTIONS, largestMagnitude, type Run, TOLERANCES } from "@io/core-lp/kit";
import { pay, tightEdges } from "../clearing";
import { firstBuyer, type LinearMarket } from "../market";
import { shareOf } from "../quotients";
import type { Outcome } from "../result";
import { forestPrices, guessForests } from "./forests";
import { settle } from "./settle";

// Rounding by guess and check, after Theorem 8.1 and Lemma 8.2 of Végh. A forest of tight edges fixes all prices, and a
// maximum flow tells whether they clear the market. Each guess is tried in doubles first. Fractions repeat one that
// passes, if the user wants them or if doubles leave a doubt.

/** Beyond this factor on their rounding errors, doubles do not settle a guess. */
const MOST_CANCELLATION = 1e3;

/** A forest whose prices clear the market, as far as doubles can tell. */
export interface Guess {
  readonly forest: readonly number[];
  readonly prices: readonly number[];
  /** The equilibrium, if doubles leave no doubt. */
  readonly sure?: Outcome;
}

/** Shares each good in proportion to what is paid for it. */
function outcomeOf(
  market: LinearMarket,
  prices: readonly number[],
  tight: readonly number[],
  money: readonly number[],
): Outcome {
  const { from, supply } = market.network;
  const takings = new Float64Array(firstBuyer(market));
  for (const [index, edge] of tight.entries()) takings[from[edge]] += money[index];
  const flow = new Float64Array(from.length);
  for (const [index, edge] of tight.entries()) flow[edge] = supply[from[edge]] * (money[index] / takings[from[edge]]);
  return { flow, prices: Float64Array.from(prices) };
}

/** The first guess that passes, if the buyers' approximate prices are near enough to give one away. */
export function guessEquilibrium(market: LinearMarket, approximate: Float64Array): Guess | undefined {
  const { from, to } = market.network;
  for (const forest of guessForests(market, approximate)) {
    const prices = forestPrices(DOUBLES, market, forest);
    const edges = prices && tightEdges(market, prices);
    if (!edges || "outbid" in edges) continue;
    const { due, missing, tight, paid } = pay(DOUBLES, market, prices, edges.tight);
    const noise = TOLERANCES.arithmetic * due.reduce((sum, money) => sum + money, 0);
    if (missing.some((money) => money > noise)) continue;
    // A bargainer's surplus is what her own budget buys, so an error in all that she spends is magnified in it.
    const cancellation = largestMagnitude(market.budget.map((money, buyer) => due[firstBuyer(market) + buyer] / money));
    const isInDoubt = missing.some((money, node) => money > (TOLERANCES.noise / cancellation) * due[node]);
    if (isInDoubt || cancellation > MOST_CANCELLATION) return { forest, prices };
    // What rounding leaves on an edge of a tie is no purchase.
    const real = tight.map((edge, index) =>
      paid[index] < TOLERANCES.arithmetic * Math.min(due[from[edge]], due[to[edge]]) ? 0 : paid[index],
    );
    return { forest, prices, sure: outcomeOf(market, prices, tight, real) };
  }
  return undefined;
}

/** The equilibrium in fractions, from a guess or else from approximate prices, unless a limit comes first. */
export async function exactEquilibrium(
  market: LinearMarket,
  near: { readonly forest?: readonly number[]; readonly prices: ArrayLike<number> },
  run: Run,
): Promise<Outcome | undefined> {
  const start = near.forest && forestPrices(FRACTIONS, market, near.forest, () => run.mustStop());
  const settled = await settle(market, start ?? Array.from(near.prices, (price) => FRACTIONS.from(price)), run);
  if (!settled) return undefined;
  const { tight, paid, due } = settled.payments;
  const shares = tight.map((edge, index) => shareOf(paid[index], due[market.network.from[edge]]));
  return { ...outcomeOf(market, settled.prices.map(FRACTIONS.toNumber), tight, shares), exactPrices: settled.prices };
}
