import { type Context, type Findings, formatNumber, type Method, relativeGap, TOLERANCES } from "@io/core-lp/kit";
import type { FlowAnswer } from "../../network/network";
import { pricesImpliedBy, surplusesOf, welfareBound, welfareOf, withClearingPrices } from "../appraise";
import { isLinear, type LinearMarket, type Market, totalBudget } from "../market";
import { detailsOf, equilibriumFindings, infeasibleFindings, type MarketDetails, NO_ANSWER } from "../result";
import { exactEquilibrium, type Guess, guessEquilibrium } from "../rounding/round";
import { EdgePool } from "./edge-pool";
import { findGains } from "./feasibility";

/** A gap g leaves the surplus of a buyer with budget m open by √(2g/m). So it should fall to this share of `gap`·m. */
const FINER = 1 / 100;
/** A share of all budgets that doubles cannot resolve. */
const FINEST = 2 ** -44;
/** That estimate blames the whole gap on one buyer, so it is far above the usual error. Above this, the user is told. */
const NOTABLE_DOUBT = 0.01;

/** The best allocation and the best prices so far, and in a linear market the equilibrium once rounding finds it. */
export class Standing {
  flow: Float64Array;
  /** By node. */
  prices: Float64Array;
  value: number;
  bound = Infinity;
  readonly #market: Market;
  readonly #context: Context<MarketDetails>;
  #guess: Guess | undefined;

  constructor(market: Market, context: Context<MarketDetails>, start: Float64Array) {
    [this.#market, this.#context, this.flow] = [market, context, start];
    this.value = welfareOf(market, surplusesOf(market, start));
    this.prices = pricesImpliedBy(market, start);
    this.bound = welfareBound(market, this.prices);
    context.report(this.#findings());
  }

  /** Takes what is better in an answer on the market's network, and tries to round its prices. */
  offer({ flow, prices }: FlowAnswer): void {
    if (this.#guess) return;
    const market = this.#market;
    const value = flow ? welfareOf(market, surplusesOf(market, flow)) : -Infinity;
    if (flow && value > this.value) [this.flow, this.value] = [flow, value];
    const bound = prices ? welfareBound(market, prices) : Infinity;
    if (prices && bound < this.bound) [this.prices, this.bound] = [prices, bound];
    if (prices && bound < Infinity && isLinear(market)) this.#guess = guessEquilibrium(market, prices);
    this.#context.report(this.#findings());
  }

  /** The gap, as a share of all budgets. Unlike the objective, they do not change with a unit of utility. */
  relativeError(): number {
    return (this.bound - this.value) / totalBudget(this.#market);
  }

  /** Logarithms of either sign can add up to almost 0. A gap that is lost in the rounding of that sum is none. */
  #statedBound(): number {
    return this.relativeError() <= TOLERANCES.arithmetic ? this.value : this.bound;
  }

  #isProven(): boolean {
    return relativeGap(this.value, this.#statedBound()) <= this.#context.gap;
  }

  isDone(): boolean {
    if (isLinear(this.#market)) return this.#guess !== undefined;
    const { gap } = this.#context;
    const floor = FINEST * totalBudget(this.#market);
    const wanted = Math.max(FINER * gap * this.#leastBudget(), floor);
    return this.#isProven() && this.bound - this.value <= wanted;
  }

  #leastBudget(): number {
    return this.#market.budget.reduce((least, money) => Math.min(least, money));
  }

  #findings(): Findings<MarketDetails> {
    const market = this.#market;
    const { flow, prices, value, bound } = this;
    return {
      objective: value,
      bound: bound < Infinity ? this.#statedBound() : null,
      approximate: isLinear(market),
      details: () => detailsOf(market, { flow, prices: withClearingPrices(market, prices) }),
    };
  }

  /** A method that has stalled within the gap leaves the last ties to fractions. */
  async #round(market: LinearMarket): Promise<Findings<MarketDetails>> {
    const { run, gap } = this.#context;
    const sure = this.#guess?.sure;
    if (sure && !market.exact) return equilibriumFindings(market, sure);
    const isNear = this.relativeError() <= Math.max(gap, TOLERANCES.gap);
    const near = this.#guess ?? (isNear ? { prices: this.prices } : undefined);
    const fallback = sure ? { ...equilibriumFindings(market, sure), approximate: true } : this.#findings();
    this.#context.report(fallback);
    const exact = near && !run.mustStop() ? await exactEquilibrium(market, near, run) : undefined;
    const findings = exact && equilibriumFindings(market, exact);
    // A surplus can be too small for any amounts in doubles to show it.
    return findings && Number.isFinite(findings.objective) ? findings : { ...fallback, unfinished: true };
  }

  /** What the method ends with. */
  async conclusion(): Promise<Findings<MarketDetails>> {
    if (isLinear(this.#market)) return this.#round(this.#market);
    if (this.isDone()) return this.#findings();
    const { gap, run } = this.#context;
    if (!this.#isProven()) return { ...this.#findings(), unfinished: true };
    const doubt = Math.sqrt((2 * (this.bound - this.value)) / this.#leastBudget());
    const warning = `The objective is proven, but the utility and the prices of a buyer with a small budget only to ${formatNumber(100 * doubt, 2)}%.`;
    const isVague = doubt > Math.max(Math.sqrt(gap), NOTABLE_DOUBT);
    return { ...this.#findings(), unfinished: run.mustStop(), warnings: isVague ? [warning] : [] };
  }
}

/** Feasibility comes first in every method. `improve` starts from an allocation under which all gain. */
export const fromFeasibleStart =
  (
    improve: (market: Market, standing: Standing, context: Context<MarketDetails>, pool: EdgePool) => Promise<void>,
  ): Method<Market, MarketDetails>["solve"] =>
  async (market, context) => {
    const pool = new EdgePool(market);
    const { proven, flow, prices } = await findGains(market, pool, context.run);
    if (proven && prices) return infeasibleFindings(market, prices);
    if (!flow) return { objective: null, bound: null, unfinished: true, details: () => NO_ANSWER };
    const standing = new Standing(market, context, flow);
    await improve(market, standing, context, pool);
    return standing.conclusion();
  };
