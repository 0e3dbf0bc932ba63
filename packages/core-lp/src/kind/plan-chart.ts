import type { Vector } from "../model/model";
import type { BarChart } from "./chart";

/** Beyond this many rows the largest come first, since only the first are drawn. Fewer keep the user's order. */
const FEW_ROWS = 12;

/** Rows in the order in which a chart should hold them. */
export const largestFirst = <Row>(rows: readonly Row[], sizeOf: (row: Row) => number): readonly Row[] =>
  rows.length > FEW_ROWS ? rows.toSorted((a, b) => sizeOf(b) - sizeOf(a)) : rows;

/** Bars of a plan's values. A long plan leaves out its zeros, and one of zeros alone has nothing to show. */
export function planChart(plan: Vector | null | undefined, title = "The plan", axisLabel = "Value"): BarChart {
  const entries = Object.entries(plan ?? {}).filter(([, value]) => Number.isFinite(value));
  const nonzero = entries.filter(([, value]) => value !== 0);
  const rows = largestFirst(nonzero.length > 0 && entries.length <= FEW_ROWS ? entries : nonzero, ([, value]) =>
    Math.abs(value),
  );
  const values = rows.map(([, value]) => value);
  return {
    type: "bars",
    title,
    ...(rows.length < entries.length && { note: "Values of 0 are left out." }),
    axis: values.every(Number.isInteger) ? { label: axisLabel, scale: "whole" } : { label: axisLabel },
    labels: rows.map(([name]) => name),
    series: [{ name: axisLabel, tone: "answer", values }],
  };
}
