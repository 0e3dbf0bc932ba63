import type { Chart } from "@io/core-lp";
import { count, planChart } from "@io/core-lp/kit";
import type * as z from "zod";
import { missChart, scatterCharts } from "../observations/charts";
import { cellsUnder, namesOfModel } from "../polyhedra/readings";
import type { keys } from "./problem";
import type { QuantileDetails } from "./result";

const EXPLAINED = { name: "Explained", tone: "given" } as const;
const OUTLIER = { name: "Outlier", tone: "alert" } as const;

export function chartQuantile(
  { model, observations: records, norm = "linf" }: z.input<typeof keys>,
  { costs, outliers, distances, threshold, certificate }: QuantileDetails,
): Chart[] {
  if (!costs || !certificate) return [];
  const taken = namesOfModel(model);
  const isOutlier = new Set(outliers);
  const sightings = cellsUnder(records, "id", taken).map((cell, row) => {
    const id = String(cell ?? row + 1);
    return {
      label: cell === undefined ? `row ${id}` : id,
      series: isOutlier.has(id) ? OUTLIER : EXPLAINED,
      amount: distances?.[id] ?? null,
      observed: records[row],
      fitted: isOutlier.has(id) ? undefined : certificate.points[id],
    };
  });
  const hasOwnThresholds = cellsUnder(records, "threshold", taken).some((cell) => cell !== undefined);
  const name = hasOwnThresholds ? "Threshold, unless a row has its own" : "Threshold";
  const rules = threshold === null ? [] : [{ name, tone: "rival", value: threshold } as const];
  const axis = { label: `Distance to where all binding rows are tight (${norm})` };
  const unmeasured = sightings.filter(({ amount }) => amount === null).length;
  const misses = {
    ...missChart("How far each observation is from the fit", axis, sightings, rules),
    ...(unmeasured > 0 && { note: `Left out, as no decision makes them all tight: ${count(unmeasured, "outlier")}.` }),
  };
  return [
    ...scatterCharts("The observations", Object.keys(costs), sightings, "An optimal decision within the threshold"),
    ...(distances ? [misses] : []),
    planChart(costs, "Costs that explain the observations", "Cost, up to a positive factor"),
  ];
}
