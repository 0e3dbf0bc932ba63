import type { Progress, Result } from "@io/core-lp";
import type { ErrorRecord } from "@io/core-lp/kit";
import type { FileRecord } from "@io/formats";
import type { Moment } from "@io/report";
import type { Report } from "@io/report/html";

/** The best result so far, and how it came about. */
export interface Kept {
  readonly result: Result;
  readonly history: readonly Moment[];
}

/** What the worker is asked. */
export interface Job {
  /** The problem file, among `files`. */
  readonly entry: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** What a worker that was ended left. It is described and checked, and nothing is solved. */
  readonly kept?: Kept;
}

/** What the worker tells. A job ends with `done` or `fault`. */
export type News =
  | { readonly type: "read"; readonly records: readonly FileRecord[]; readonly timeLimit?: number }
  | { readonly type: "progress"; readonly progress: Omit<Progress, "result">; readonly kept: Kept }
  | { readonly type: "checking"; readonly report: Report }
  | { readonly type: "done"; readonly report?: Report }
  | { readonly type: "fault"; readonly error: ErrorRecord };
