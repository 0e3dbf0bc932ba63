import { branchAndBound, type Explored } from "@io/core-lp/kit";
import { nearestLane } from "../../supply/open-lanes";
import { type Cell, narrowCell, type Ranges, rentFreeFaces, wholeCell } from "./cells";
import type { Hunt, Reply } from "./hunt";
import { moveConditions } from "./move-conditions";
import { demandAt, type Moves } from "./moves";
import { type Relaxed, relaxMoves } from "./relaxed-moves";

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
  const root = wholeCell(hunt, moves);
  let rootError: number | undefined;
  let cells = 0;
  const explore = async (given: Cell): Promise<Explored<Cell>> => {
    const cell = narrowCell(hunt, moves, given);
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
    const faces = given === root ? rentFreeFaces(hunt, rest) : [];
    if (faces.length > 0) return { ...leaf, children: faces };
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
