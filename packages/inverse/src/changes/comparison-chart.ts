import type { Vector } from "@io/core-lp";
import { type BarChart, largestFirst } from "@io/core-lp/kit";

/** The name of a series, and its values by label. */
type Side = readonly [name: string, values: Vector];

/** What was given beside what was found. Among many rows, those that differ most come first. */
export function comparisonChart(title: string, [givenName, given]: Side, [foundName, found]: Side): BarChart {
  const labels = largestFirst(Object.keys(found), (label) => Math.abs(found[label] - given[label]));
  return {
    type: "bars",
    title,
    axis: { label: "Value" },
    labels,
    series: [
      { name: givenName, tone: "given", values: labels.map((label) => given[label]) },
      { name: foundName, tone: "answer", values: labels.map((label) => found[label]) },
    ],
  };
}
