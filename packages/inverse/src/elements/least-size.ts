import { type Arithmetic, bisect, TOLERANCES } from "@io/core-lp/kit";
import { changeAt, clamp, forcedChange, helpfulLimit, type Levels, levelLimits, mirrored, sizeOf } from "./change";
import type { Elements } from "./elements";
import { imbalance, leadOf, type Witness } from "./rival";

// The rows of some rivals, each times its multiplier, add up to one row g·q + r <= 0 that every answer q satisfies.
// The least size under the limits and this row is therefore a bound. g is positive on chosen elements and negative on
// the others, so each element helps by moving toward one of its limits, by |g| / w for a unit of w·q.
//
//   l1:    the elements move one by one, the most helpful first: a fractional knapsack.
//   linf:  all move together, and each stops at its limit.
//   span:  the chosen ones move together, and so do the others. Whichever group helps more goes next.
//   l2:    each moves in proportion to its help, and bisection finds how far.

/** An element of the row: its help, and how far its weighted change can go from the start. */
interface Lever<Value> {
  readonly element: number;
  readonly help: Value;
  readonly room: Value | null;
}

/** A stretch of growth in size, over which the row falls at a steady rate. */
type Stretch<Value> = Omit<Lever<Value>, "element">;

/** What is left of the row at the start, and how much of that may be rounding. */
interface Excess<Value> {
  readonly value: Value;
  readonly noise: number;
}

/** A sum of n rows has less noise than n times that of one, and a proof should not give away more than it must. */
const SHARE_OF_NOISE = 0.1;

function helpsOf<Value>(
  { arithmetic, weights }: Elements<Value>,
  witnesses: readonly Witness<Value>[],
): Map<number, Value> {
  const { zero, add, divide, isPositive } = arithmetic;
  const helps = new Map<number, Value>();
  for (const { dropped, added, multiplier } of witnesses) {
    if (!isPositive(multiplier)) continue;
    for (const element of [...dropped, ...added]) helps.set(element, add(helps.get(element) ?? zero, multiplier));
  }
  for (const [element, sum] of helps) helps.set(element, divide(sum, weights[element]));
  return helps;
}

/** The levels that help most among those of the least span, or `undefined` if a common shift helps without end. */
function narrowestLevels<Value>(
  elements: Elements<Value>,
  helps: ReadonlyMap<number, Value>,
): Levels<Value> | undefined {
  const { arithmetic, isChosen } = elements;
  const { zero, add, compare } = arithmetic;
  const { low, high } = levelLimits(elements);
  if (low !== null && high !== null && compare(low, high) < 0) return { low, high };
  const sums = [zero, zero];
  for (const [element, help] of helps) sums[isChosen[element]] = add(sums[isChosen[element]], help);
  const tilt = compare(imbalance(arithmetic, sums[1], sums[0], TOLERANCES.noise), zero);
  const level = tilt === 0 ? clamp(arithmetic, zero, high, low) : tilt > 0 ? high : low;
  return level === null ? undefined : { low: level, high: level };
}

/** The stretches of levers that move together. */
function together<Value>(
  { zero, add, subtract, compare }: Arithmetic<Value>,
  levers: readonly Lever<Value>[],
): Stretch<Value>[] {
  const limited = levers
    .flatMap(({ help, room }) => (room === null ? [] : { help, room }))
    .sort((left, right) => compare(right.room, left.room));
  let help = levers.reduce((sum, lever) => (lever.room === null ? add(sum, lever.help) : sum), zero);
  const stretches: Stretch<Value>[] = limited.length < levers.length ? [{ help, room: null }] : [];
  for (const [at, lever] of limited.entries()) {
    help = add(help, lever.help);
    stretches.push({ help, room: subtract(lever.room, limited[at + 1]?.room ?? zero) });
  }
  return stretches;
}

/** The growth in size that removes the excess, the most helpful stretches first. */
function fill<Value>(arithmetic: Arithmetic<Value>, stretches: Stretch<Value>[], excess: Excess<Value>): Value | null {
  const { zero, add, subtract, multiply, divide, compare, isPositive } = arithmetic;
  let [left, growth] = [excess.value, zero];
  for (const { help, room } of stretches.sort((first, second) => compare(second.help, first.help))) {
    if (!isPositive(left, excess.noise)) break;
    const needed = divide(left, help);
    if (room === null || compare(needed, room) <= 0) return add(growth, needed);
    [left, growth] = [subtract(left, multiply(help, room)), add(growth, room)];
  }
  return isPositive(left, excess.noise) ? null : growth;
}

function leastEuclidean(
  elements: Elements<number>,
  levers: readonly Lever<number>[],
  excess: Excess<number>,
): number | null {
  const { weights, isChosen } = elements;
  const change = [...forcedChange(elements)];
  const moveOf = ({ element, help, room }: Lever<number>, pull: number): number => {
    const moved = (isChosen[element] ? -1 : 1) * weights[element] * change[element];
    return Math.max(0, Math.min(pull * help - moved, room ?? Infinity));
  };
  const isEnough = (pull: number): boolean =>
    levers.reduce((left, lever) => left - lever.help * moveOf(lever, pull), excess.value) <= excess.noise;
  if (!isEnough(Infinity)) return null;
  if (isEnough(0)) return sizeOf(elements, change);
  let enough = 1;
  while (!isEnough(enough)) enough *= 2;
  const pull = bisect(isEnough, 0, enough);
  for (const lever of levers) {
    change[lever.element] += ((isChosen[lever.element] ? -1 : 1) * moveOf(lever, pull)) / weights[lever.element];
  }
  return sizeOf(elements, change);
}

/** The least size of a change within the limits that satisfies the sum of the rows, or `null` if none does. */
export function leastSize<Value>(elements: Elements<Value>, witnesses: readonly Witness<Value>[]): Value | null {
  const { arithmetic, weights, isChosen, norm } = elements;
  const { zero, add, subtract, multiply, negate, toNumber } = arithmetic;
  const helps = helpsOf(elements, witnesses);
  const forced = norm === "span" ? zero : sizeOf(elements, forcedChange(elements));
  const levels =
    norm === "span" ? narrowestLevels(elements, helps) : mirrored(arithmetic, norm === "linf" ? forced : zero);
  if (!levels) return zero;
  const start = (element: number): Value => changeAt(elements, levels, element);
  const excess = { value: zero, noise: 0 };
  for (const witness of witnesses) {
    const { value, noise } = leadOf(elements, witness, start);
    excess.value = add(excess.value, multiply(witness.multiplier, value));
    excess.noise += SHARE_OF_NOISE * toNumber(witness.multiplier) * noise;
  }
  const levers = Array.from(helps, ([element, help]): Lever<Value> => {
    const limit = helpfulLimit(elements, element);
    const room = limit === null ? null : multiply(weights[element], subtract(limit, start(element)));
    return { element, help, room: room !== null && isChosen[element] ? negate(room) : room };
  });
  // A root is no fraction, so only doubles come with `l2`.
  if (norm === "l2")
    return leastEuclidean(...([elements, levers, excess] as unknown as Parameters<typeof leastEuclidean>)) as Value;
  const groups =
    norm === "span" ? [0, 1].map((side) => levers.filter(({ element }) => isChosen[element] === side)) : [levers];
  const growth = fill(
    arithmetic,
    norm === "l1" ? levers : groups.flatMap((group) => together(arithmetic, group)),
    excess,
  );
  return growth === null ? null : add(norm === "span" ? subtract(levels.high, levels.low) : forced, growth);
}
