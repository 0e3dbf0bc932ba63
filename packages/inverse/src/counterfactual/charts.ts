import type { Chart } from "@io/core-lp";
import { planChart } from "@io/core-lp/kit";
import { shareCharts, shiftChart } from "../changes/charts";
import { comparisonChart } from "../changes/comparison-chart";
import type { Change, CounterfactualDetails } from "./result";

function placeOf({ constraint, variable }: Change): string {
  return variable === undefined ? `${constraint}, right-hand side` : `${variable} in ${constraint ?? "the objective"}`;
}

function solutionChart({ solution, originalSolution: today }: CounterfactualDetails): Chart {
  const differing = Object.entries(solution ?? {}).filter(([name, value]) => today && today[name] !== value);
  if (!today || differing.length === 0) return planChart(solution, "A favored optimal solution");
  const after = Object.fromEntries(differing);
  return comparisonChart(
    "Where the optimal solution differs",
    ["An optimum today", today],
    ["A favored optimum", after],
  );
}

/** `nameOf` gives the user's name for a parameter, if it has one. */
export function chartCounterfactual(
  details: CounterfactualDetails,
  nameOf: (change: Change) => string | undefined,
): Chart[] {
  const { changes, solution, originalSolution } = details;
  if (!solution) return originalSolution ? [planChart(originalSolution, "An optimal solution today")] : [];
  if (changes.length === 0) return [solutionChart(details)];
  const rows = changes.map((change) => ({
    label: nameOf(change) ?? placeOf(change),
    from: change.from,
    to: change.to,
  }));
  return [shiftChart("The numbers that change", "Value", rows), ...shareCharts(rows), solutionChart(details)];
}
