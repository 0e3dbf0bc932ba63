import {
  type Check,
  type Claim,
  compare,
  type Finding,
  failed,
  formatNumber,
  largestMagnitude,
  passed,
  quote,
  runCheck,
  TOLERANCES,
} from "@io/core-lp/kit";
import { findShortNode } from "../network/appraise";
import {
  edgePricesOf,
  pricesImpliedBy,
  rulesOutGains,
  spendingOf,
  surplusesOf,
  utilitiesOf,
  welfareBound,
  welfareOf,
  withClearingPrices,
} from "./appraise";
import { checkEquilibrium, checkExact } from "./checks/equilibrium";
import { byNode, firstMismatch, statedFlow, statedVector } from "./checks/stated";
import { firstBuyer, isLinear, type Market } from "./market";
import type { Claimed } from "./result";

type Stated = Claim & Claimed;

const [ROOM, NOISE] = [1 + TOLERANCES.feasibility, TOLERANCES.noise];

function checkSupplies(market: Market, claim: Stated): Finding {
  const { network, places, pipes } = market;
  const flow = statedFlow(market, claim);
  if (!pipes) {
    const given = new Float64Array(places.names.length);
    for (const { good, amount } of claim.allocation ?? []) given[places.require(good, "allocation")] += amount;
    const over = given.findIndex((amount, good) => amount > ROOM * network.supply[good]);
    if (over < 0) return passed("No good is given out beyond its supply.");
    return failed(`${formatNumber(given[over])} of ${quote(places.names[over])} is given out, more than its supply.`);
  }
  const over = pipes.capacity.findIndex((capacity, edge) => flow[edge] > ROOM * capacity);
  if (over >= 0) return failed(`The flow on ${quote(pipes.edges.names[over])} is above its capacity.`);
  const penalty = network.penalty.map((hard, node) => (node === pipes.source || node >= firstBuyer(market) ? 0 : hard));
  const short = findShortNode({ ...network, penalty }, flow, TOLERANCES.feasibility);
  if (short !== undefined) return failed(`More leaves the node ${quote(places.names[short])} than arrives.`);
  return passed("The flows keep their capacities, and no node gives out more than arrives.");
}

function checkObjective(market: Market, claim: Stated): Finding {
  const { buyers, budget } = market;
  const flow = statedFlow(market, claim);
  const surpluses = surplusesOf(market, flow);
  const loser = surpluses.findIndex((surplus) => !(surplus > 0));
  if (loser >= 0) return failed(`${quote(buyers.names[loser])} gets no more than her disagreement utility.`);
  return (
    firstMismatch("utility", buyers, statedVector(buyers, claim.utility, "utility"), utilitiesOf(market, flow)) ??
    compare(
      "The utilities are as stated, and the objective",
      claim.objective,
      welfareOf(market, surpluses),
      Math.min(1, largestMagnitude(budget)),
    )
  );
}

/** What follows from the prices: each buyer's spending, or in a network each edge's price. */
function checkCharges(market: Market, claim: Stated): Finding {
  const { buyers, places, pipes } = market;
  if (pipes) {
    const prices = statedVector(places, claim.nodePrices, "nodePrices");
    const stated = statedVector(pipes.edges, claim.prices, "prices");
    const mismatch = firstMismatch(
      "price",
      pipes.edges,
      stated,
      edgePricesOf(market, prices),
      NOISE * largestMagnitude(prices),
    );
    return mismatch ?? passed("Each edge's price is what a unit gains in worth on it.");
  }
  const spending = spendingOf(market, statedFlow(market, claim), statedVector(places, claim.prices, "prices"));
  const mismatch = firstMismatch("spending", buyers, statedVector(buyers, claim.spending, "spending"), spending);
  return mismatch ?? passed("Each buyer's spending is her amounts at the prices.");
}

function checkBound(market: Market, claim: Stated, bound: number): Finding {
  const { buyers, places, pipes, budget } = market;
  const multipliers = claim.certificate?.multipliers;
  const worth = multipliers
    ? statedVector(buyers, multipliers, "certificate.multipliers")
    : pricesImpliedBy(market, statedFlow(market, claim)).subarray(firstBuyer(market));
  const key = pipes ? "nodePrices" : "prices";
  const prices = byNode(market, statedVector(places, claim[key], key), worth);
  const proven = welfareBound(market, prices);
  // The terms of the bound are as large as all that is spent, which near the disagreement point far exceeds the budgets.
  const claims = worth.reduce((sum, price, buyer) => sum + price * market.disagreement[buyer], 0);
  const noise = NOISE * budget.reduce((sum, money) => sum + money, Math.abs(bound)) + TOLERANCES.arithmetic * claims;
  const shown = `The prices allow no objective above ${formatNumber(proven, 10)}`;
  return proven <= bound + noise
    ? passed(`${shown}.`)
    : failed(`${shown}, but the bound is ${formatNumber(bound, 10)}.`);
}

function checkInfeasible(market: Market, { certificate }: Stated): Finding {
  const weights = statedVector(market.buyers, certificate?.multipliers, "certificate.multipliers");
  const places = market.pipes
    ? statedVector(market.places, certificate?.nodePrices, "certificate.nodePrices")
    : new Float64Array(firstBuyer(market));
  const prices = withClearingPrices(market, byNode(market, places, weights));
  return rulesOutGains(market, prices, 2 * NOISE)
    ? passed("Under the certificate's weights, no allocation has more utility than the disagreement.")
    : failed("The certificate's weights do not rule out that every buyer gains.");
}

export async function verifyMarket(market: Market, claim: Stated): Promise<Check[]> {
  const { status, bound } = claim;
  if (status === "infeasible") return [await runCheck("infeasibility", () => checkInfeasible(market, claim))];
  if (status === "unbounded") return [{ name: "supplies", ...failed("A market's supplies bound its objective.") }];
  if (status === "unknown") return [];
  const checks = [
    await runCheck("supplies", () => checkSupplies(market, claim)),
    await runCheck("objective", () => checkObjective(market, claim)),
    await runCheck(market.pipes ? "edge prices" : "spending", () => checkCharges(market, claim)),
  ];
  if (bound !== null) checks.push(await runCheck("bound", () => checkBound(market, claim, bound)));
  const isEquilibrium = isLinear(market) && status === "optimal";
  if (isEquilibrium) checks.push(await runCheck("equilibrium", () => checkEquilibrium(market, claim)));
  if (claim.exact || (isEquilibrium && market.exact))
    checks.push(await runCheck("exact", () => checkExact(market, claim)));
  return checks;
}
