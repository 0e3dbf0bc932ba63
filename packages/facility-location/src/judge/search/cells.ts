import { largestMagnitude, TOLERANCES } from "@io/core-lp/kit";
import { Flow } from "../../supply/flow";
import { type OpenLanes, openLanes, pricesAt } from "../../supply/open-lanes";
import type { Hunt } from "./hunt";
import { extremesOf, type Moves } from "./moves";
import { hasRentFreeSite, type PriceRanges, priceRanges } from "./price-ranges";

// A cell holds the moves from a sample that lie in some ranges, and whose least optimal rents do too.

export interface Ranges {
  readonly least: Float64Array;
  readonly most: Float64Array;
}

export interface Cell {
  /** By depot. */
  readonly rents: Ranges;
  readonly moves: Ranges;
}

export function rangesIn(lanes: OpenLanes, cell: Cell): PriceRanges {
  const [least, most] = [cell.rents.least, cell.rents.most].map((rents) => ({ rents, prices: pricesAt(lanes, rents) }));
  return { least, most };
}

export function wholeCell(hunt: Hunt, moves: Moves): Cell {
  const { least, most } = priceRanges(hunt, ...extremesOf(moves));
  const none = new Float64Array(moves.moves.length);
  return { rents: { least: least.rents, most: most.rents }, moves: { least: none, most: none.map(() => 1) } };
}

function narrowMoves(moves: Moves, ranges: Ranges): Ranges | undefined {
  const [least, most] = [ranges.least.slice(), ranges.most.slice()];
  // No demand needs to move both up and down. A customer's two moves are neighbors.
  moves.moves.forEach(({ customer }, move) => {
    for (const other of [move - 1, move + 1])
      if (least[move] > TOLERANCES.noise && moves.moves[other]?.customer === customer) most[other] = 0;
  });
  if (least.some((share, move) => share > most[move] + TOLERANCES.noise)) return undefined;
  for (const { terms, side } of moves.rows) {
    const room = terms.reduce((left, [move, factor]) => left - factor * (factor > 0 ? least : most)[move], side);
    if (room < -TOLERANCES.noise) return undefined;
    for (const [move, factor] of terms) {
      if (factor > 0) most[move] = Math.min(most[move], least[move] + Math.max(0, room) / factor);
      else least[move] = Math.max(least[move], most[move] + Math.max(0, room) / factor);
    }
  }
  return { least, most };
}

/**
 * Rents that are held to their ranges still never fall as demand rises. A flow holds them there if they begin at their
 * least, and if every customer has its highest price as a penalty.
 */
function narrowRents(
  { supply, question, lanes }: Hunt,
  { least, most }: Ranges,
  demands: readonly Float64Array[],
): Ranges | undefined {
  const penalties = pricesAt(lanes, most);
  const flow = new Flow(openLanes({ ...supply.network, penalties }, question.plan));
  flow.rents.set(least);
  const [low, high] = demands.map((demand) => (flow.serve(demand) ? flow.rents.slice() : most));
  const noise = TOLERANCES.noise * largestMagnitude(penalties);
  if (low.some((rent, depot) => rent > most[depot] + noise)) return undefined;
  return { least: low, most: high.map((rent, depot) => Math.min(rent, most[depot])) };
}

/** The part of a cell that the rows and the monotone rents leave, if any. */
export function narrowCell(hunt: Hunt, all: Moves, cell: Cell): Cell | undefined {
  const moves = narrowMoves(all, cell.moves);
  if (!moves) return undefined;
  const [lowest, highest] = extremesOf(all, moves.least, moves.most);
  // At a kink the least rents jump, so rounding must not lift the lowest demand.
  const below = lowest.map((amount, customer) => (1 - TOLERANCES.noise) * Math.min(amount, highest[customer]));
  const rents = narrowRents(hunt, cell.rents, [below, highest]);
  return rents && { rents, moves };
}

/** If some site must be without rent, a cell for each that may be the one. There are none if that is no help. */
export function rentFreeFaces(hunt: Hunt, cell: Cell): Cell[] {
  const { capacities } = hunt.lanes;
  const { least, most } = cell.rents;
  const limited = [...capacities.keys()].filter((depot) => capacities[depot] < Infinity);
  if (!hasRentFreeSite(hunt) || limited.some((depot) => most[depot] === 0)) return [];
  const noise = TOLERANCES.noise * largestMagnitude(most);
  return limited
    .filter((depot) => least[depot] <= noise)
    .map((depot) => ({ ...cell, rents: { least, most: most.with(depot, least[depot]) } }));
}
