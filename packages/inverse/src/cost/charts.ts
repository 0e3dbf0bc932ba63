import type { Chart, Vector } from "@io/core-lp";
import type { Span } from "@io/core-lp/kit";
import { costChart, costShifts, shareCharts, shiftChart } from "../changes/charts";
import { rangesChart } from "../changes/ranges-chart";
import type { CostDetails } from "./result";

/** The costs in which some plan departs from the center. */
function departureCharts(center: Vector, plans: readonly Vector[]): Chart[] {
  const spans = Object.keys(center)
    .filter((variable) => plans.some((own) => own[variable] !== center[variable]))
    .map((variable): [string, Span] => {
      const costs = plans.map((own) => own[variable]);
      return [variable, [costs.reduce((a, b) => Math.min(a, b)), costs.reduce((a, b) => Math.max(a, b))]];
    });
  if (spans.length === 0) return [];
  const costs = Object.fromEntries(spans.map(([variable]) => [variable, center[variable]]));
  const ranges = { name: "Least to greatest among the plans", spans: Object.fromEntries(spans) };
  const chart = rangesChart("Where the plans' own costs leave the center", "Cost at the center", costs, ranges);
  return [{ ...chart, axis: { label: "Cost" } }];
}

export function chartCosts({ costs, changes, individualCosts }: CostDetails): Chart[] {
  if (!costs) return [];
  const rows = costShifts(changes);
  const departures = individualCosts ? departureCharts(costs, individualCosts) : [];
  if (departures.length === 0) return [costChart(costs, rows), ...shareCharts(rows)];
  return rows.length === 0 ? departures : [...departures, shiftChart("The center's costs that change", "Cost", rows)];
}
