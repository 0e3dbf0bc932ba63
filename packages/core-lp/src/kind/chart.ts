// The general pictures from which a view picks. They are plain data, in the user's names and units, and say nothing of
// pixels or colors.

/** What a series stands for, which decides its color in every chart alike. */
type Tone = "answer" | "given" | "alert" | "rival";

/** An entry of the legend. Without a tone it is one of several peers, such as districts, and takes the next color. */
export interface Series {
  readonly name: string;
  readonly tone?: Tone;
}

export interface Axis {
  readonly label: string;
  /** `share` shows 0.25 as 25%, and `whole` has no ticks between whole numbers. */
  readonly scale?: "log" | "share" | "whole";
  /** It reaches 0 even if no value does, as the axis of bars always does. */
  readonly fromZero?: boolean;
}

interface Titled {
  readonly title: string;
  /** A sentence on how to read it. */
  readonly note?: string;
}

/** An end that is `null` is open. */
export type Span = readonly [low: number | null, high: number | null];

/** A row for each label. Only the first rows are drawn, so the important ones come first. */
export interface BarChart extends Titled {
  readonly type: "bars";
  readonly axis: Axis;
  readonly labels: readonly string[];
  /** Each has a value for each label. */
  readonly series: readonly (Series & { readonly values: readonly (number | null)[] })[];
  /** The series are parts of a whole. Otherwise they stand side by side. */
  readonly stacked?: boolean;
  /** For each label, a whisker. */
  readonly ranges?: { readonly name: string; readonly spans: readonly (Span | null)[] };
  /** Lines across all rows, such as a target. */
  readonly rules?: readonly (Series & { readonly value: number })[];
}

/** Values before and after. Only the first rows are drawn. */
export interface ShiftChart extends Titled {
  readonly type: "shifts";
  readonly axis: Axis;
  /** What to call the two ends. */
  readonly names: readonly [from: string, to: string];
  readonly rows: readonly { readonly label: string; readonly from: number; readonly to: number }[];
}

export interface Point {
  readonly x: number;
  readonly y: number;
  /** Written beside it, where there is room. */
  readonly label?: string;
  /** The area of its dot, relative to all others in the chart. */
  readonly weight?: number;
}

/** `line` and `steps` join their points in order. `stems` rise from 0. `arrows` lead from each even point to the next. */
export type Layer = Series &
  (
    | { readonly mark: "dots" | "line" | "steps" | "stems" | "arrows"; readonly points: readonly Point[] }
    | { readonly mark: "rule"; readonly on: "x" | "y"; readonly value: number }
  );

/** Two axes. Later layers lie on top, and layers of one name share their color and their entry of the legend. */
export interface PlaneChart extends Titled {
  readonly type: "plane";
  readonly x: Axis;
  readonly y: Axis;
  readonly layers: readonly Layer[];
}

export interface NetworkNode {
  /** Written beside it, where there is room. */
  readonly label: string;
  /** The name of its series. */
  readonly series: string;
  readonly place?: readonly [x: number, y: number];
  /** Its area, relative to the other nodes of its shape. */
  readonly weight?: number;
  /** Squares lie on top, and are the first to get their labels. */
  readonly shape?: "dot" | "square";
}

export interface NetworkLink {
  /** Positions in `nodes`. */
  readonly from: number;
  readonly to: number;
  readonly series: string;
  /** Its thickness, relative to the other links. */
  readonly weight?: number;
  readonly label?: string;
}

/** A map if its nodes have places. If none has, they are laid out by their links. */
export interface NetworkChart extends Titled {
  readonly type: "network";
  /** A place is a longitude and a latitude in degrees. */
  readonly onGlobe?: boolean;
  readonly directed?: boolean;
  /** Later ones lie on top. One that nothing belongs to is left out of the legend. */
  readonly series: readonly Series[];
  readonly nodes: readonly NetworkNode[];
  readonly links: readonly NetworkLink[];
}

export type Chart = BarChart | ShiftChart | PlaneChart | NetworkChart;
