import type { Chart } from "@io/core-lp";
import type * as z from "zod";
import { costChart } from "../changes/charts";
import { graphCharts } from "../elements/graph-chart";
import type { CombinatorialDetails, NamedRival } from "./result";
import type { keys } from "./schema";

/** `noun` is what the chosen elements form, and `obstacles` are the rivals that no allowed change stops. */
export function chartChange(
  { family, edges, chosen, costColumns = [] }: z.input<typeof keys>,
  noun: string,
  { costs, changes }: CombinatorialDetails,
  obstacles: readonly NamedRival[],
): Chart[] {
  const rows = changes.map(({ id, costColumn, from, to }) => ({
    label: costColumns.length > 1 ? `${id}, ${costColumn}` : id,
    from,
    to,
  }));
  const shifts = costs || rows.length > 0 ? [costChart(costs, rows)] : [];
  if (!edges) return shifts;
  const path =
    typeof family === "object" && family.type === "path"
      ? { directed: family.directed, ends: [family.source, family.sink] }
      : {};
  return [
    ...graphCharts({ noun, edges, chosen, changes, costs, obstacles: obstacles.flatMap(({ set }) => set), ...path }),
    ...shifts,
  ];
}
