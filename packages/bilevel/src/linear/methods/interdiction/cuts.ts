import { type Row, rowFromTerms, type Term } from "@io/core-lp/kit";
import { bannedShare, type Interdiction, indicator } from "./detect";
import type { Knapsack } from "./knapsack";

// For any packing ŷ, the follower can take what is left of it, so
//
//   harm >= Σ hⱼ · ŷⱼ · (1 − banⱼ).
//
// An unpacked item b that is no heavier than a packed item a may add (h_b − h_a) · (1 − ban_b), or else
// h_b · (ban_a − ban_b)  (Fischetti, Ljubić, Monaci and Sinnl, 2019).

/** The cut of one packing. With a knapsack it is lifted, where that helps at `point`, by swapping items. */
export function cutOf(
  { packing, bans, harm }: Interdiction,
  packed: Float64Array,
  point: Float64Array,
  knapsack: Knapsack | undefined,
): Row {
  const harmOf = (item: number): number => -harm * packing.costs[item];
  const terms: Term[] = [[packed.length, 1]];
  let side = 0;
  /** Adds `amount · (1 − its bans)` to the right-hand side. */
  function count(item: number, amount: number): void {
    side += amount;
    for (const [term, constant] of (bans.get(item) ?? []).map((ban) => indicator(ban, amount))) {
      terms.push(term);
      side -= constant;
    }
  }
  packed.forEach((amount, item) => {
    if (amount !== 0) count(item, amount * harmOf(item));
  });
  if (knapsack) {
    for (const { out, into, isRescue } of swaps(knapsack, bans, packed, point, harmOf)) {
      if (isRescue) count(out, -harmOf(into));
      count(into, isRescue ? harmOf(into) : harmOf(into) - harmOf(out));
    }
  }
  return rowFromTerms(terms, side, Infinity);
}

/** A packed item and a lighter one that could take its place: for its higher profit, or as a rescue if it is banned. */
interface Swap {
  readonly out: number;
  readonly into: number;
  readonly isRescue: boolean;
}

/** Swaps that share no item, those first that raise the cut most at `point`. */
function swaps(
  { items, weights }: Knapsack,
  bans: Interdiction["bans"],
  packed: Float64Array,
  point: Float64Array,
  harmOf: (item: number) => number,
): Swap[] {
  const shares = packed.map((_, item) => bannedShare(bans.get(item), point));
  const offers: (Swap & { readonly gain: number })[] = [];
  for (const out of items) {
    if (packed[out] === 0) continue;
    for (const into of items) {
      if (packed[into] !== 0 || weights[into] > weights[out] || shares[into] >= 1) continue;
      const trade = (harmOf(into) - harmOf(out)) * (1 - shares[into]);
      const rescue = bans.get(out)?.length === 1 ? harmOf(into) * (shares[out] - shares[into]) : 0;
      if (trade > 0 || rescue > 0) offers.push({ out, into, isRescue: rescue > trade, gain: Math.max(trade, rescue) });
    }
  }
  const used = new Set<number>();
  return offers
    .sort((one, other) => other.gain - one.gain)
    .filter(({ out, into }) => !used.has(out) && !used.has(into) && used.add(out).add(into));
}
