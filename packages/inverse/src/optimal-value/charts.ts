import type { Chart } from "@io/core-lp";
import { type BarChart, planChart } from "@io/core-lp/kit";
import { costChart, costShifts } from "../changes/charts";
import type { ValueDetails } from "./result";

const missChart = (value: number, target: number): BarChart => ({
  type: "bars",
  title: "The value reached, against the target",
  axis: { label: "Objective" },
  labels: ["Value"],
  series: [{ name: "Optimal value under these costs", tone: "answer", values: [value] }],
  rules: [{ name: "Target", tone: "alert", value: target }],
});

export function chartValue(target: number, result: ValueDetails & { readonly objective: number | null }): Chart[] {
  const { objective, value, costs, changes, solution } = result;
  if (!costs || value === null) return [];
  return [
    costChart(costs, costShifts(changes)),
    ...(objective === 0 ? [] : [missChart(value, target)]),
    planChart(solution, "A best plan under these costs"),
  ];
}
