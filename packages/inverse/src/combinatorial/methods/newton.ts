import type { Method } from "@io/core-lp/kit";
import { type Change, forcedChange, helpfulLimit, levelLimits, twoLevelChange } from "../../elements/change";
import type { Knowledge } from "../../elements/outcome";
import { membersOf, type Rival } from "../../elements/rival";
import { keyOfSet, listedSets } from "../families/sets";
import type { CombinatorialProblem } from "../problem";
import type { CombinatorialDetails } from "../result";
import { type Cell, firstState, type Interval, type NewtonState, nextState } from "./newton-step";
import { Search, solvedBy } from "./search";
import { tangentOf } from "./tangent";
import { searchLevels } from "./two-level";

// The method of Bérczi, Mendoza-Cadena and Varga. The weighted limits split the range of each level into intervals
// (Section 3.1). Within a pair of intervals the same elements sit at their limits, and count as part of the costs
// (Section 3.2). Algorithm 1 solves each pair, and the best answer is kept. Levels have the paper's sign here.
//
// The paper's lists lack the outer interval of each level, in which all its elements that have a limit are frozen.

/** By element, the level at which it meets its helpful limit. */
function breakpointsOf<Value>(problem: CombinatorialProblem<Value>): (Value | null)[] {
  const { multiply, negate } = problem.arithmetic;
  return problem.weights.map((weight, element) => {
    const limit = helpfulLimit(problem, element);
    return limit === null ? null : negate(multiply(weight, limit));
  });
}

function* cellsOf<Value>(
  problem: CombinatorialProblem<Value>,
  breakpoints: readonly (Value | null)[],
): Generator<Cell<Value>> {
  const { compare, negate } = problem.arithmetic;
  const { low, high } = levelLimits(problem);
  function split(side: number, least: Value | null, most: Value | null): Interval<Value>[] {
    const inner = breakpoints
      .filter((level, element): level is Value => level !== null && problem.isChosen[element] === side)
      .filter((level) => (least === null || compare(least, level) < 0) && (most === null || compare(level, most) < 0))
      .sort(compare)
      .filter((level, at, all) => at === 0 || compare(all[at - 1], level) < 0);
    const ends = [least, ...inner, most];
    return ends.slice(1).map((end, at) => ({ least: ends[at], most: end }));
  }
  const outsides = split(0, null, high === null ? null : negate(high));
  for (const inside of split(1, low === null ? null : negate(low), null)) {
    for (const outside of outsides) yield { inside, outside };
  }
}

interface Answer<Value> {
  readonly span: Value;
  readonly change: Change<Value>;
}

/** Algorithm 1. `meet` hears each bad set. */
async function solveCell<Value>(
  search: Search<Value>,
  cell: Cell<Value>,
  breakpoints: readonly (Value | null)[],
  meet: (rival: Rival) => void,
): Promise<Answer<Value> | "infeasible" | "undecided"> {
  const { problem } = search;
  const { arithmetic, isChosen } = problem;
  const { add, negate, compare, toText } = arithmetic;
  const isFrozen = (element: number): boolean => {
    const level = breakpoints[element];
    const [first, second] = isChosen[element] ? [level, cell.inside.least] : [cell.outside.most, level];
    return first !== null && second !== null && compare(first, second) <= 0;
  };
  const met = new Set<string>();
  for (let state: NewtonState<Value> | undefined = firstState(arithmetic, cell); state; search.run.iterations++) {
    const { span, shift } = state;
    const change = twoLevelChange(problem, { low: negate(add(span, shift)), high: negate(shift) });
    const winners = await search.winners(change, 1);
    if (!winners) return "undecided";
    if (winners.length === 0) return { span, change };
    meet(winners[0]);
    // Only rounding can lead back to the same levels.
    const key = `${toText(span)} ${toText(shift)}`;
    if (met.has(key)) return search.winsClearly(winners[0], change) ? "infeasible" : { span, change };
    met.add(key);
    state = nextState(arithmetic, cell, state, tangentOf(problem, winners[0], isFrozen));
  }
  return "infeasible";
}

async function solveCells<Value>(search: Search<Value>): Promise<Knowledge<Value>> {
  const { problem, run } = search;
  const { arithmetic } = problem;
  // Algorithm 1 starts from a common shift, which it would keep where nothing needs to change.
  const forced = forcedChange(problem);
  const isFree = forced.every((value) => arithmetic.compare(value, arithmetic.zero) === 0);
  if (isFree && (await search.winners(forced, 1))?.length === 0) return { change: forced };

  const sets = new Map([[keyOfSet(problem.chosen), problem.chosen]]);
  const meet = (rival: Rival): void => {
    const set = membersOf(problem, rival);
    sets.set(keyOfSet(set), set);
  };
  const breakpoints = breakpointsOf(problem);
  let best: Answer<Value> | undefined;
  for (const cell of cellsOf(problem, breakpoints)) {
    const answer = await solveCell(search, cell, breakpoints, meet);
    if (answer === "undecided") return { change: best?.change, unfinished: true };
    if (answer === "infeasible" || (best && arithmetic.compare(answer.span, best.span) >= 0)) continue;
    best = answer;
    search.report({ change: best.change });
  }
  // The paper gives no certificate. The bad sets that were met force the same answer, and two of them prove it.
  const proof = await searchLevels(new Search({ ...problem, family: listedSets([...sets.values()]) }, run));
  if (!best && proof.infeasible) return proof;
  return { change: best?.change, witnesses: proof.witnesses, unfinished: !best || proof.unfinished };
}

export const newton: Method<CombinatorialProblem, CombinatorialDetails> = {
  summary:
    "The paper's method for `span`: Newton steps on the two levels, within each pair of intervals between limits.",
  refuses: ({ norm }) => (norm === "span" ? undefined : `needs the norm span, and not ${norm}; leave the method out`),
  solve: solvedBy(solveCells),
};
