import { agrees, badInput, type Finding, failed, formatNumber, type NameIndex, quote } from "@io/core-lp/kit";
import { firstBuyer, type Market } from "../market";
import type { Claimed } from "../result";

/** A vector of the result by position, in which nothing may be negative. */
export function statedVector(
  names: NameIndex,
  vector: ReadonlyMap<string, number> | null | undefined,
  key: string,
): Float64Array {
  if (!vector) throw badInput("this key is missing", { key });
  const values = names.toArray(vector, key);
  const negative = values.findIndex((value) => value < 0);
  if (negative < 0) return values;
  throw badInput(`the value of ${quote(names.names[negative])} is negative`, { key });
}

/** The result's flow on the market's network. */
export function statedFlow(market: Market, claim: Claimed): Float64Array {
  const { network, pipes, buyers, places } = market;
  if (pipes) {
    const taken = statedVector(buyers, claim.utility, "utility");
    return Float64Array.from([...statedVector(pipes.edges, claim.flow, "flow"), ...taken]);
  }
  const key = "allocation";
  if (!claim.allocation) throw badInput("this key is missing", { key });
  const pairOf = (good: number, node: number): number => node * places.names.length + good;
  const amounts = new Map<number, number>();
  for (const { buyer, good, amount } of claim.allocation) {
    if (amount < 0) throw badInput(`${quote(buyer)} gets a negative amount of ${quote(good)}`, { key });
    const pair = pairOf(places.require(good, key), firstBuyer(market) + buyers.require(buyer, key));
    amounts.set(pair, (amounts.get(pair) ?? 0) + amount);
  }
  return new Float64Array(network.from.length).map(
    (_, edge) => amounts.get(pairOf(network.from[edge], network.to[edge])) ?? 0,
  );
}

/** Prices by node, from those of the places and those of the buyers. The source's supply has no limit, and so no price. */
export function byNode({ pipes }: Market, places: Float64Array, buyers: Float64Array): Float64Array {
  if (pipes && places[pipes.source] > 0) throw badInput("the source has a price, although its supply has no limit");
  return Float64Array.from([...places, ...buyers]);
}

/** A failure for the first stated value that is not the recomputed one. `unit` is the size of a negligible one. */
export function firstMismatch(
  what: string,
  { names }: NameIndex,
  stated: ArrayLike<number>,
  recomputed: Float64Array,
  unit = 0,
): Finding | undefined {
  const wrong = names.findIndex((_, position) => !agrees(stated[position], recomputed[position], unit));
  if (wrong < 0) return undefined;
  const [right, said] = [recomputed[wrong], stated[wrong]].map((value) => formatNumber(value, 10));
  return failed(`The ${what} of ${quote(names[wrong])} is ${right}, but the result says ${said}.`);
}
