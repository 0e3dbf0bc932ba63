import type { JsonSchema } from "./json-schema";

/** All that this package needs of a kind. */
export interface FileAware<Problem> {
  /** The schema of the kind's input, with a mark wherever a file may stand. */
  jsonSchema(): JsonSchema;
  /** Never called here. It only carries the problem's type. */
  solve(problem: Problem): unknown;
}

/** How one file of a problem was read. */
export interface FileRecord {
  /** Where its path stood, such as `observations[2].solution`. */
  readonly key: string;
  readonly file: string;
  readonly description: string;
  readonly warnings: readonly string[];
  /** For a table, the line in the file, or the row in the sheet, of each record. */
  readonly lines?: readonly number[];
}
