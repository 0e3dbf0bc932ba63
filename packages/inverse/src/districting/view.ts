import type { Result, Table } from "@io/core-lp";
import { formatNumber, type ViewDraft } from "@io/core-lp/kit";
import type * as z from "zod";
import { proofOfLeast } from "../changes/proof";
import { heaviest, weightTable } from "../weighting/view";
import { chartDistricting } from "./charts";
import type { DistrictingDetails } from "./result";
import type { keys } from "./schema";

type Solved = Result & DistrictingDetails;

function headline(result: Solved): string {
  const { status, objective, weights } = result;
  if (status === "infeasible") return "No weights or no plan meet the restrictions.";
  if (!weights) return "No weights were found.";
  const named = heaviest(weights);
  if (objective === null) return `The plans that were met suggest the weights ${named}, whose loss is not known.`;
  if (objective === 0) return `Under the weights ${named}, no plan beats the enacted one.`;
  return `Under the weights ${named}, the enacted plan loses ${formatNumber(objective, 5)} against the best, ${proofOfLeast(result)}.`;
}

function planTables({ objective, metricValues, bestMetricValues, bestPlan }: Solved): Table[] {
  if (!metricValues || !bestMetricValues || !bestPlan) return [];
  const best = objective === null ? "best plan met" : "best plan";
  return [
    {
      title: "Metrics",
      columns: ["metric", "enacted plan", best],
      rows: Object.entries(metricValues).map(([metric, value]) => [metric, value, bestMetricValues[metric]]),
    },
    { title: `The ${best}`, columns: ["id", "district"], rows: Object.entries(bestPlan), detail: true },
  ];
}

function memberTables({ weights, memberWeights }: Solved): Table[] {
  if (!weights || !memberWeights) return [];
  const rows = memberWeights.map((member, index) => [index + 1, ...Object.values(member)]);
  return [{ title: "Weights by coarse graph", columns: ["graph", ...Object.keys(weights)], rows, detail: true }];
}

export function viewDistricting(input: z.input<typeof keys>, result: Solved): ViewDraft {
  const { weights, weightRanges } = result;
  return {
    headline: headline(result),
    facts: [],
    tables: weights
      ? [weightTable("metric", weights, weightRanges), ...planTables(result), ...memberTables(result)]
      : [],
    charts: () => chartDistricting(input, result),
  };
}
