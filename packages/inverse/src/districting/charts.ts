import type { Chart, Result } from "@io/core-lp";
import type { NetworkChart, NetworkNode } from "@io/core-lp/kit";
import type * as z from "zod";
import { comparisonChart } from "../changes/comparison-chart";
import { weightChart } from "../weighting/view";
import type { DistrictingDetails } from "./result";
import type { keys } from "./schema";

type Input = z.input<typeof keys>;
/** By unit, its district. */
type Districts = ReadonlyMap<string, string>;

/** Without coordinates, more units make a tangle. */
const MOST_UNPLACED = 250;
const MOST_CHARTS = 3;

function enactedIn({ plan }: Input): Districts | undefined {
  const pairs = Array.isArray(plan) ? plan.map(({ id, district }) => [id, district]) : plan && Object.entries(plan);
  return pairs && new Map(pairs.map(([id, district]) => [String(id), String(district)]));
}

function mapCharts(title: string, { units, edges }: Input, districts: Districts): NetworkChart[] {
  const isPlaced = units.every(({ x, y }) => typeof x === "number" && typeof y === "number");
  if (!isPlaced && units.length > MOST_UNPLACED) return [];
  const nodes = units.map(({ id, population, x, y }, row): NetworkNode => {
    const label = String(id ?? row + 1);
    const place = [Number(x), Number(y)] as const;
    return { label, series: districts.get(label) ?? "", weight: population, ...(isPlaced && { place }) };
  });
  const names = [...new Set(districts.values())].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  let between = "Between districts";
  while (names.includes(between)) between += " ";
  const positions = new Map(nodes.map(({ label }, node) => [label, node]));
  const borders = new Map(
    edges.map((edge) => {
      const [from, to] = [edge.from, edge.to].map((id) => positions.get(String(id)) ?? 0).sort((a, b) => a - b);
      const isInside = nodes[from].series === nodes[to].series;
      return [
        from * nodes.length + to,
        { from, to, series: isInside ? nodes[from].series : between, weight: Number(isInside) },
      ];
    }),
  );
  return [
    {
      type: "network",
      title,
      note: "A dot's area is its population, and lines join neighbors.",
      series: [{ name: between, tone: "given" }, ...names.map((name) => ({ name }))],
      nodes,
      // Without coordinates, the links between districts hold the picture together.
      links: [...borders.values()].filter(({ from, to, series }) => from !== to && !(isPlaced && series === between)),
    },
  ];
}

export function chartDistricting(input: Input, result: Result & DistrictingDetails): Chart[] {
  const { objective, weights, weightRanges, metricValues, bestPlan, bestMetricValues } = result;
  if (!weights) return [];
  const enacted = enactedIn(input);
  const charts: Chart[] = [
    weightChart(weights, weightRanges),
    ...(enacted ? mapCharts("The enacted plan", input, enacted) : []),
  ];
  if (!bestPlan || !metricValues || !bestMetricValues) return charts;
  const best = objective === null ? "The best plan met" : "The best plan";
  const rival = new Map(Object.entries(bestPlan));
  if ([...rival].every(([id, district]) => enacted?.get(id) === district)) return charts;
  return [
    ...charts,
    ...mapCharts(`${best} under these weights`, input, rival),
    comparisonChart("The metrics, where less is better", ["The enacted plan", metricValues], [best, bestMetricValues]),
  ].slice(0, MOST_CHARTS);
}
