import { branchAndBound, type Explored, largestMagnitude, TOLERANCES } from "@io/core-lp/kit";
import { nearestLane } from "../../supply/open-lanes";
import type { Hunt, Reply } from "./hunt";
import { moveConditions } from "./move-conditions";
import { demandAt, extremesOf, type Moves } from "./moves";
import { priceRanges } from "./price-ranges";
import { type Cell, type Ranges, type Relaxed, relaxMoves } from "./relaxed-moves";

// The best demand of a ball on a polytope, by branch and bound on cells. All prices follow from the few rents, so it is
// mostly the rents that are split. Each side then narrows the other: the reduced costs fix most moves, and the lowest
// and highest demand that are left bound the rents. Where many demands tie, splitting alone would hardly end, so a
// narrow cell is left to the KKT conditions, which have few free binaries there.

/** How much an error counts against its own move and against the distance in linf, if it counts 1 against a rent. */
const BLAME = { move: 0.05, distance: 0.5 };

/** A range is cut this far along the way from the LP's optimum to its middle. */
const TOWARD_MIDDLE = 0.5;

/**
 * A cell is narrow once its error is this share of the root's, and of the costs. The share doubles with every moves²/2
 * cells, since a tree of that size has met a tie.
 */
const NARROW = 0.002;

/** The part of a cell that the rows and the monotone rents leave, if any. */
function narrow(hunt: Hunt, moves: Moves, cell: Cell): Cell | undefined {
  const [least, most] = [cell.moves.least.slice(), cell.moves.most.slice()];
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
  // At a kink the least rents jump, so rounding must not lift the lowest demand.
  const [lowest, highest] = extremesOf(moves, least, most);
  const outer = priceRanges(
    hunt,
    lowest.map((amount) => amount * (1 - TOLERANCES.noise)),
    highest,
  );
  const rents = {
    least: cell.rents.least.map((rent, depot) => Math.max(rent, outer.least.rents[depot])),
    most: cell.rents.most.map((rent, depot) => Math.min(rent, outer.most.rents[depot])),
  };
  const noise = TOLERANCES.noise * largestMagnitude(outer.most.prices);
  return rents.least.some((rent, depot) => rent > rents.most[depot] + noise)
    ? undefined
    : { rents, moves: { least, most } };
}

/** Cuts the range that is most to blame for the errors, and widest beside its width in the root. */
function split(
  { lanes }: Hunt,
  { moves }: Moves,
  root: Cell,
  cell: Cell,
  optimum: Required<Relaxed>["optimum"],
): Cell[] {
  const { errors } = optimum;
  const blame = { rents: new Float64Array(lanes.capacities.length), moves: errors.map((error) => BLAME.move * error) };
  moves.forEach(({ customer }, move) => {
    const lane = customer < 0 ? -1 : nearestLane(lanes, cell.rents.least, customer);
    if (lane >= 0) blame.rents[lanes.depots[lane]] += errors[move];
    if (customer < 0) blame.moves[move] = BLAME.distance * errors.reduce((sum, error) => sum + error, 0);
  });
  const widthOf = ({ least, most }: Ranges, at: number): number => most[at] - least[at];
  let worst: { of: keyof Cell; at: number; score: number } | undefined;
  for (const of of ["rents", "moves"] as const) {
    for (const [at, error] of blame[of].entries()) {
      const score = widthOf(root[of], at) > 0 ? (error * widthOf(cell[of], at)) / widthOf(root[of], at) : 0;
      if (score > (worst?.score ?? 0)) worst = { of, at, score };
    }
  }
  if (!worst) return [];
  const { of, at } = worst;
  const { least, most } = cell[of];
  const value = Math.min(Math.max(optimum[of][at], least[at]), most[at]);
  const cut = value + TOWARD_MIDDLE * ((least[at] + most[at]) / 2 - value);
  if (cut <= least[at] || cut >= most[at]) return [];
  return [
    { ...cell, [of]: { least, most: most.with(at, cut) } },
    { ...cell, [of]: { least: least.with(at, cut), most } },
  ];
}

/** Returns a bound on the gain. */
export async function searchRents(hunt: Hunt, moves: Moves, reply: Reply): Promise<number> {
  const upTo = (most: number, size: number): Ranges => ({
    least: new Float64Array(size),
    most: new Float64Array(size).fill(most),
  });
  const root = narrow(hunt, moves, {
    rents: upTo(Infinity, hunt.lanes.capacities.length),
    moves: upTo(1, moves.moves.length),
  });
  if (!root) return Infinity;
  let rootError: number | undefined;
  let cells = 0;
  const explore = async (given: Cell): Promise<Explored<Cell>> => {
    const cell = narrow(hunt, moves, given);
    if (!cell) return { bound: Infinity, children: [] };
    const { gain, optimum } = await relaxMoves(hunt, moves, cell);
    const leaf = { bound: -gain, children: [] };
    if (!optimum || hunt.isSettledBy(gain)) return leaf;
    const there = hunt.visit(demandAt(moves, optimum.moves));
    if (there && there.gain > hunt.gain + hunt.noise) await hunt.climb(await reply(there.atom.prices), reply);
    if (hunt.isSettledBy(gain)) return leaf;
    const error = optimum.errors.reduce((sum, part) => sum + part, 0);
    rootError ??= error;
    const rest = optimum.within(gain - hunt.level);
    const share = NARROW * 2 ** ((2 * cells++) / moves.moves.length ** 2);
    const isNarrow = error <= share * Math.min(rootError, hunt.size || Infinity);
    const children = isNarrow ? [] : split(hunt, moves, root, rest, optimum);
    if (children.length > 0) return { ...leaf, children };
    return { bound: -Math.min(gain, await hunt.solve(moveConditions(hunt, moves, rest), reply)), children };
  };
  const loss = await branchAndBound(hunt.run, { root, explore, isClosedBy: (bound) => hunt.isSettledBy(-bound) });
  // What the reduced costs have cut off gains no more than the level.
  return Math.max(-loss, hunt.level);
}
