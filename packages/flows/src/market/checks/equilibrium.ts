import {
  badInput,
  type Finding,
  FRACTIONS,
  type Fraction,
  failed,
  type NameIndex,
  parseFraction,
  passed,
  quote,
  TOLERANCES,
} from "@io/core-lp/kit";
import { ROUNDING } from "../../network/appraise";
import { toDoubles } from "../../network/fractions";
import { surplusesOf } from "../appraise";
import { payExactly } from "../clearing";
import { firstBuyer, isLinear, type LinearMarket, type Market } from "../market";
import type { Claimed } from "../result";
import { firstMismatch, statedFlow, statedVector } from "./stated";

function pairOf(market: LinearMarket, edge: number): [buyer: string, good: string] {
  const { buyers, places, network } = market;
  return [quote(buyers.names[network.to[edge] - firstBuyer(market)]), quote(places.names[network.from[edge]])];
}

function outbid(market: LinearMarket, edge: number): Finding {
  const [buyer, good] = pairOf(market, edge);
  return failed(`At its price, ${good} gives ${buyer} more for her money than her utility allows.`);
}

/** With r = (v - c)/m: every priced good is sold out, and u(i, j) <= r(i)·p(j), with equality where i buys j. */
export function checkEquilibrium(market: LinearMarket, claim: Claimed): Finding {
  const { network, rates, places, budget, disagreement } = market;
  const [flow, prices] = [statedFlow(market, claim), statedVector(places, claim.prices, "prices")];
  const surpluses = surplusesOf(market, flow);
  // A surplus that is small beside the disagreement utility has only the last digits of the utility.
  const blur = surpluses.map((surplus, buyer) => (ROUNDING * disagreement[buyer]) / surplus);
  const sold = new Float64Array(prices.length);
  for (let edge = 0; edge < rates.length; edge++) {
    const buyer = network.to[edge] - prices.length;
    const needed = (surpluses[buyer] / budget[buyer]) * prices[network.from[edge]];
    sold[network.from[edge]] += flow[edge];
    if (Math.abs(needed / rates[edge] - 1) <= TOLERANCES.agreement + blur[buyer]) continue;
    if (rates[edge] > needed) return outbid(market, edge);
    if (flow[edge] === 0) continue;
    const [name, good] = pairOf(market, edge);
    return failed(`${name} buys ${good}, although it is not among her best buys.`);
  }
  const unsold = prices.findIndex(
    (price, good) => price > 0 && sold[good] < (1 - TOLERANCES.agreement) * network.supply[good],
  );
  if (unsold >= 0) return failed(`${quote(places.names[unsold])} has a price, but is not sold out.`);
  return passed("Every priced good is sold out, and each buyer gets only her best buys.");
}

function statedFractions(names: NameIndex, texts: ReadonlyMap<string, string>, key: string): Fraction[] {
  const values = names.names.map(() => FRACTIONS.zero);
  for (const [name, text] of texts) {
    const value = parseFraction(text);
    if (!value || FRACTIONS.compare(value, FRACTIONS.zero) < 0) {
      throw badInput(`${quote(text)} is no fraction of at least 0`, { key });
    }
    values[names.require(name, key)] = value;
  }
  return values;
}

/** The same in fractions. The amounts are not given exactly, so a maximum flow of money shows that fitting ones exist. */
export function checkExact(market: Market, claim: Claimed): Finding {
  if (!isLinear(market)) return failed("The result has exact fractions, but only a linear market gives them.");
  if (!claim.exact) return failed("The problem asks for exact fractions, but the result has none.");
  const { places, buyers, budget, disagreement } = market;
  const { from, subtract, divide, isPositive } = FRACTIONS;
  const goodPrices = statedFractions(places, claim.exact.prices, "exact.prices");
  const utility = statedFractions(buyers, claim.exact.utility, "exact.utility");
  const surpluses = utility.map((value, buyer) => subtract(value, from(disagreement[buyer])));
  const loser = surpluses.findIndex((surplus) => !isPositive(surplus));
  if (loser >= 0) return failed(`${quote(buyers.names[loser])} gets no more than her disagreement utility.`);

  const prices = [...goodPrices, ...surpluses.map((surplus, buyer) => divide(from(budget[buyer]), surplus))];
  const payments = payExactly(market, prices);
  if ("outbid" in payments) return outbid(market, payments.outbid);
  const short = payments.missing.findIndex((money) => isPositive(money));
  if (short >= 0) {
    const name = quote([...places.names, ...buyers.names][short]);
    return failed(`At the exact prices, no allocation of best buys settles ${name}.`);
  }
  const mismatchOf = (key: "prices" | "utility", names: NameIndex, values: readonly Fraction[]): Finding | undefined =>
    firstMismatch("exact value", names, statedVector(names, claim[key], key), toDoubles(values));
  return (
    mismatchOf("prices", places, goodPrices) ??
    mismatchOf("utility", buyers, utility) ??
    passed("In fractions, the exact prices clear the market and give the exact utilities.")
  );
}
