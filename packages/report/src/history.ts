import type { Progress } from "@io/core-lp";

/** Where a solve stood at one time. */
export type Moment = Pick<Progress, "seconds" | "objective" | "bound">;

const MOST_MOMENTS = 200;

/** A history with one more moment, if anything changed. A long one loses the moment that is nearest to its neighbors. */
export function extendHistory(history: readonly Moment[], { seconds, objective, bound }: Moment): readonly Moment[] {
  const last = history.at(-1) ?? { objective: null, bound: null };
  if (last.objective === objective && last.bound === bound) return history;
  const longer = [...history, { seconds, objective, bound }];
  if (longer.length <= MOST_MOMENTS) return longer;
  const spans = longer.slice(2).map((next, before) => next.seconds - longer[before].seconds);
  return longer.toSpliced(1 + spans.indexOf(Math.min(...spans)), 1);
}
