import { type Program, ProgramBuilder, type Row, rowFromTerms, type Term, transpose } from "@io/core-lp/kit";
import type { Game } from "../../problem";
import { leaderPart } from "../../problem";
import { columnsWhere } from "../../rows";
import { type Ban, bannedShare, type Interdiction } from "./detect";
import type { Knapsack } from "./knapsack";

// The master has the leader's columns and rows, and a last column for the harm that the follower does. For any packing ŷ,
//
//   harm >= Σ hⱼ · ŷⱼ · (1 − banⱼ),
//
// since the follower can take what is left of it (Fischetti, Ljubić, Monaci and Sinnl, 2019). The follower's columns keep
// their places, fixed at 0.

/** Dominance is sought among at most this many items, since it compares each pair. */
const MOST_COMPARED = 300;

/** `weight` times the ban's indicator, as terms and a constant. */
const indicator = ({ column, at }: Ban, weight: number): [term: Term, constant: number] =>
  at === 1 ? [[column, weight], 0] : [[column, -weight], weight];

/**
 * Pairs of items [better, worse] with one ban each, which bans nothing else. The follower likes the better one no less
 * in profit and in every row, and the leader pays no more for its ban. So some optimum bans it whenever it bans the worse.
 */
function dominance(master: Program, { packing, bans }: Interdiction): [better: Ban, worse: Ban][] {
  const uses = new Map<number, number>();
  for (const { column } of [...bans.values()].flat()) uses.set(column, (uses.get(column) ?? 0) + 1);
  const single = [...bans].filter(
    ([, [{ column }, more]]) => !more && uses.get(column) === 1 && master.lower[column] < master.upper[column],
  );
  if (single.length > MOST_COMPARED) return [];
  /** A column's cost, and its push against each finite side. Less is better in each place. */
  function burdens(program: Program): (column: number, sign: number) => Map<number, number> {
    const { starts, indices, values } = transpose(program.rows, program.costs.length);
    return (column, sign) => {
      const burden = new Map([[-1, sign * program.costs[column]]]);
      for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
        if (program.rowUpper[indices[entry]] < Infinity) burden.set(2 * indices[entry], sign * values[entry]);
        if (program.rowLower[indices[entry]] > -Infinity) burden.set(2 * indices[entry] + 1, -sign * values[entry]);
      }
      return burden;
    };
  }
  const [onFollower, onLeader] = [burdens(packing), burdens(master)];
  const items = single.map(([item, [ban]]) => ({
    item,
    ban,
    burdens: [onFollower(item, 1), onLeader(ban.column, ban.at === 1 ? 1 : -1)],
  }));
  const isNoWorse = (one: (typeof items)[number], other: typeof one): boolean =>
    packing.upper[one.item] === packing.upper[other.item] &&
    packing.integer[one.item] === packing.integer[other.item] &&
    one.burdens.every((own, level) => {
      const theirs = other.burdens[level];
      return [...own.keys(), ...theirs.keys()].every((side) => (own.get(side) ?? 0) <= (theirs.get(side) ?? 0));
    });
  const beats = items.map((one, at) =>
    items.map((other, place) => at !== place && isNoWorse(one, other) && (at < place || !isNoWorse(other, one))),
  );
  // A pair with an item between them follows from the two shorter pairs.
  return items.flatMap((one, at) =>
    items
      .filter((_, place) => beats[at][place] && !beats.some((row, middle) => beats[at][middle] && row[place]))
      .map((other): [Ban, Ban] => [one.ban, other.ban]),
  );
}

export function buildMaster(game: Game, interdiction: Interdiction): Program {
  const builder = new ProgramBuilder(leaderPart(game));
  for (const column of columnsWhere(game.isFollowerColumn, 1))
    builder.changeColumn(column, { cost: 0, lower: 0, upper: 0, integer: false });
  for (const [better, worse] of process.env.NODOM ? [] : dominance(builder.build(), interdiction)) {
    const [[first, one], [second, other]] = [indicator(better, 1), indicator(worse, -1)];
    builder.addRow([first, second], -one - other, Infinity);
  }
  builder.addColumn({ cost: 1, lower: -Infinity });
  return builder.build();
}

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
  if (knapsack && !process.env.NOLIFT) {
    for (const { out, into, isRescue } of swaps(knapsack, bans, packed, point, harmOf)) {
      if (isRescue) count(out, -harmOf(into));
      count(into, isRescue ? harmOf(into) : harmOf(into) - harmOf(out));
    }
  }
  return rowFromTerms(terms, side, Infinity);
}

function swaps(
  { items, weights }: Knapsack,
  bans: Interdiction["bans"],
  packed: Float64Array,
  point: Float64Array,
  harmOf: (item: number) => number,
): { out: number; into: number; isRescue: boolean }[] {
  const shares = packed.map((_, item) => bannedShare(bans.get(item), point));
  const offers: { out: number; into: number; isRescue: boolean; gain: number }[] = [];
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
