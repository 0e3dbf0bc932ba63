import type { Progress } from "./kind";
import { type Result, withStopReason } from "./result";

// The engine blocks its thread, so a host may have to end that thread. It then reports the last result that it got.

/** After a solve that used up its time limit, the checks still get this long, within the second that a host waits. */
export const VERIFY_EXTRA_MS = 700;
/** A better bound alone is passed on at most this often, and only while that takes a small share of the time. */
const BOUND_EVERY_MS = 100;
const REST_PER_POSTING = 50;

/** An `onProgress` that posts every better answer with its whole result, and better bounds at a pace. */
export function paceProgress(
  post: (progress: Omit<Progress, "result">, result: Result) => void,
): (progress: Progress) => void {
  let last: { objective: number | null; hasBound: boolean; restUntil: number } | undefined;
  return ({ result, ...progress }) => {
    const { objective, bound } = progress;
    const began = performance.now();
    if (last?.objective === objective && last.hasBound === (bound !== null) && bound !== null && began < last.restUntil)
      return;
    post(progress, result());
    const rest = Math.max(BOUND_EVERY_MS, REST_PER_POSTING * (performance.now() - began));
    last = { objective, hasBound: bound !== null, restUntil: began + rest };
  };
}

/** The last result of a thread that was ended, marked with why. One whose solve had finished stays as it is. */
export function endedResult(last: Result, reason: "cancelled" | "time-limit" | "memory", startedAt: number): Result {
  if (last.stats.stopReason !== "running") return last;
  const stats = { ...last.stats, seconds: (Date.now() - startedAt) / 1000 };
  const cause = reason === "memory" ? ["This is the best answer so far, because the memory ran out."] : [];
  return withStopReason({ ...last, stats, warnings: [...last.warnings, ...cause] }, reason);
}
