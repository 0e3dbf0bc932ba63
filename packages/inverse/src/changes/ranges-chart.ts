import type { Vector } from "@io/core-lp";
import { type BarChart, largestFirst, type Span } from "@io/core-lp/kit";

export interface Ranges {
  /** What the legend calls them. */
  readonly name: string;
  readonly spans: Readonly<Record<string, Span>> | null;
}

/** Bars of weights or costs, zeros included, each with its range. `noun` is what they are: `Weight`. */
export function rangesChart(title: string, noun: string, values: Vector, { name, spans }: Ranges): BarChart {
  const rows = largestFirst(Object.entries(values), ([, value]) => Math.abs(value));
  return {
    type: "bars",
    title,
    axis: { label: noun },
    labels: rows.map(([label]) => label),
    series: [{ name: noun, tone: "answer", values: rows.map(([, value]) => value) }],
    ...(spans && { ranges: { name, spans: rows.map(([label]) => spans[label]) } }),
  };
}
