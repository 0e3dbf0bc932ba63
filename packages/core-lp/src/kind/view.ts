export type Cell = string | number | null;

export interface Fact {
  readonly label: string;
  readonly value: Cell;
}

export interface Table {
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** Too long or too dull for a summary. Only files get it. */
  readonly detail?: boolean;
}

/** A result as people read it. It is plain data, which `@io/report` draws. */
export interface View {
  /** The answer in a sentence. */
  readonly headline: string;
  readonly facts: readonly Fact[];
  /** The first is the answer itself, and is what a CSV file gets. */
  readonly tables: readonly Table[];
}
