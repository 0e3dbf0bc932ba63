import type { Table, Vector } from "@io/core-lp";
import { type BarChart, formatNumber } from "@io/core-lp/kit";
import { type Ranges, rangesChart } from "../changes/ranges-chart";

const MOST_NAMED = 3;

/** The largest weights, as part of a sentence: `delay 0.68 and cost 0.32`. */
export function heaviest(weights: Vector): string {
  const used = Object.entries(weights).filter(([, weight]) => weight !== 0);
  used.sort(([, left], [, right]) => Math.abs(right) - Math.abs(left));
  const parts = used.slice(0, MOST_NAMED).map(([name, weight]) => `${name} ${formatNumber(weight, 3)}`);
  if (used.length > MOST_NAMED) parts.push(`${used.length - MOST_NAMED} more`);
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}` : (parts[0] ?? "0");
}

/** `owner` is what has a weight: a feature, or a metric. */
export const weightTable = (
  owner: string,
  weights: Vector,
  ranges: Readonly<Record<string, readonly [number, number]>> | null,
): Table => ({
  title: "Weights",
  columns: [owner, "weight", ...(ranges ? ["least", "greatest"] : [])],
  rows: Object.entries(weights).map(([name, weight]) => [name, weight, ...(ranges?.[name] ?? [])]),
});

export const weightChart = (weights: Vector, spans: Ranges["spans"]): BarChart =>
  rangesChart("The weights", "Weight", weights, { name: "Range over all weights of least loss", spans });
