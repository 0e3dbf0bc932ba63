import { createRandom } from "@io/core-lp/kit";

export interface GeneratedMarket {
  readonly problem: "flows/market";
  readonly buyers: { readonly id: string; readonly budget: number; readonly disagreement?: number }[];
  readonly utilities: { readonly buyer: string; readonly good: string; readonly utility: number }[];
  readonly exact: true;
}

const MOST = 100;

/** As many buyers as goods, with whole budgets and utilities from 1 to 100. Each buyer values `valued` of the goods. */
export function fisherMarket(size: number, valued: number, seed: number): GeneratedMarket {
  const random = createRandom(seed);
  const buyers = Array.from({ length: size }, (_, buyer) => ({ id: `b${buyer}`, budget: random.integer(1, MOST) }));
  const utilities = buyers.flatMap(({ id }) =>
    Array.from(random.sample(size, valued), (good) => ({
      buyer: id,
      good: `g${good}`,
      utility: random.integer(1, MOST),
    })),
  );
  return { problem: "flows/market", buyers, utilities, exact: true };
}

/** The same market, in which each buyer gets half of her Fisher utility without a deal. */
export const bargaining = (market: GeneratedMarket, utility: Readonly<Record<string, number>>): GeneratedMarket => ({
  ...market,
  buyers: market.buyers.map((buyer) => ({ ...buyer, disagreement: utility[buyer.id] / 2 })),
});
