import type { Chart, Vector } from "@io/core-lp";
import { type BarChart, planChart, type ShiftChart } from "@io/core-lp/kit";
import type { CostChange } from "./cost-changes";

type Shifts = ShiftChart["rows"];

/** `noun` is what changed: `Cost`. The largest change comes first. */
export const shiftChart = (title: string, noun: string, rows: Shifts): ShiftChart => ({
  type: "shifts",
  title,
  axis: { label: noun },
  names: ["Before", "After"],
  rows,
});

/** Numbers of different sizes hide one another's changes on a common axis, and shares show them. */
export function shareCharts(rows: Shifts): BarChart[] {
  const shares = rows
    .map(({ label, from, to }) => ({ label, share: (to - from) / Math.abs(from) }))
    .filter(({ share }) => Number.isFinite(share))
    .sort((left, right) => Math.abs(right.share) - Math.abs(left.share));
  if (shares.length < 2) return [];
  return [
    {
      type: "bars",
      title: "The changes in percent",
      ...(shares.length < rows.length && { note: "Changes from 0 are left out." }),
      axis: { label: "Change, as a share of the size before", scale: "share" },
      labels: shares.map(({ label }) => label),
      series: [{ name: "Change", tone: "answer", values: shares.map(({ share }) => share) }],
    },
  ];
}

export const costShifts = (changes: readonly CostChange[]): Shifts =>
  changes.map(({ variable, from, to }) => ({ label: variable, from, to }));

/** The costs that changed, or all of them if none did. */
export const costChart = (costs: Vector | null | undefined, rows: Shifts): Chart =>
  rows.length > 0
    ? shiftChart("The costs that change", "Cost", rows)
    : planChart(costs, "The costs, none of which changes", "Cost");
