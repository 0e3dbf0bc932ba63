import { formatNumber } from "../base/numbers";
import { TOLERANCES } from "../base/tolerances";
import { count } from "../base/words";
import type { Result } from "../kind/result";
import type { Table, ViewDraft } from "../kind/view";
import type { Vector } from "../model/model";
import type { Conflict, ModelDetails } from "./result";

const nonzero = (vector: Vector): [string, number][] => Object.entries(vector).filter(([, value]) => value !== 0);

function conflictView(conflict: Conflict): ViewDraft {
  const { constraints, bounds } = conflict;
  const parts = [count(constraints.length, "constraint"), count(bounds.length, "bound")].filter(
    (part) => !part.startsWith("0 "),
  );
  const rows = [
    ...constraints.map((name) => ["constraint", name, null]),
    ...bounds.map(({ variable, side, value }) => [`${side} bound`, variable, value]),
  ];
  const advice = conflict.minimal ? "Without any one of them, the others can." : "A smaller conflict may exist.";
  return {
    headline: `The model has no solution: ${parts.join(" and ")} cannot hold together. ${advice}`,
    facts: [],
    tables: [{ title: "Conflict", columns: ["type", "name", "bound"], rows }],
  };
}

function solutionTables(solution: Vector, { duals, reducedCosts }: ModelDetails): Table[] {
  const tables: Table[] = [
    { title: "Solution", columns: ["variable", "value"], rows: Object.entries(solution), detail: true },
    { title: "Nonzero values", columns: ["variable", "value"], rows: nonzero(solution) },
  ];
  if (duals) tables.push({ title: "Nonzero duals", columns: ["constraint", "dual"], rows: nonzero(duals) });
  if (reducedCosts) {
    tables.push({
      title: "Reduced costs",
      columns: ["variable", "reducedCost"],
      rows: Object.entries(reducedCosts),
      detail: true,
    });
  }
  return tables;
}

export function viewModel(result: Result & ModelDetails): ViewDraft {
  const { status, objective, solution, conflict, certificate } = result;
  if (conflict) return conflictView(conflict);
  if (certificate) {
    const ray = { title: "Direction", columns: ["variable", "step"], rows: nonzero(certificate.ray) };
    return { headline: "The objective improves without end along this direction.", facts: [], tables: [ray] };
  }
  if (!solution || objective === null) {
    return {
      headline: status === "infeasible" ? "The model has no solution." : "No solution was found.",
      facts: [],
      tables: [],
    };
  }
  const headline = `${status === "optimal" && (result.gap ?? 0) <= TOLERANCES.gap ? "The optimum is" : "The best solution found has the value"} ${formatNumber(objective, 10)}.`;
  return { headline, facts: [], tables: solutionTables(solution, result) };
}
