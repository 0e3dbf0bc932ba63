import type { Chart } from "./chart";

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
  /** The first answers the question. One that has nothing to show is not drawn. */
  readonly charts: readonly Chart[];
}

/** A view as a kind gives it. Charts can cost as much as a quick solve, so they are built only when they are wanted. */
export interface ViewDraft extends Omit<View, "charts"> {
  charts?(): readonly Chart[];
}

/** A plan as points and lines, for a GIS. */
export interface PlanMap {
  /** On the globe, a place is a longitude and a latitude in degrees. */
  readonly surface: "plane" | "globe";
  /** One place makes a point, and more make a line. Later features lie on top. */
  readonly features: readonly {
    readonly places: readonly (readonly [x: number, y: number])[];
    readonly facts: Readonly<Record<string, Cell>>;
  }[];
  /** How many points are left out for lack of coordinates. */
  readonly unplaced: number;
}
