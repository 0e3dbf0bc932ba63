import type { Result, Table, Vector } from "@io/core-lp";
import { formatNumber, type ViewDraft } from "@io/core-lp/kit";
import type * as z from "zod";
import { linearCharts } from "./charts";
import type { keys } from "./keys";
import type { LinearDetails } from "./result";

export function viewLinear(
  { attitude = "optimistic" }: z.input<typeof keys>,
  result: Result & LinearDetails,
): ViewDraft {
  const { status, objective, solution, followerObjective, certificate } = result;
  const followers = new Set(result.followerVariables);
  const rowsOf = (vector: Vector): [string, string, number][] =>
    ["leader", "follower"].flatMap((level) =>
      Object.entries(vector)
        .filter(([name]) => followers.has(name) === (level === "follower"))
        .map(([name, value]): [string, string, number] => [name, level, value]),
    );
  if (certificate) {
    const rows = rowsOf(certificate.ray).filter(([, , step]) => step !== 0);
    return {
      headline: "The leader's objective improves without end along this direction, and the follower goes along.",
      facts: [],
      tables: [{ title: "Direction", columns: ["variable", "level", "step"], rows }],
      charts: () => linearCharts(result),
    };
  }
  if (!solution || objective === null) {
    const headline = status === "infeasible" ? "The leader has no allowed decision." : "No allowed decision was found.";
    return { headline, facts: [], tables: [] };
  }

  const rows = rowsOf(solution);
  const nonzero = (title: string, wanted: string): Table => ({
    title,
    columns: ["variable", "value"],
    rows: rows.filter(([, level, value]) => level === wanted && value !== 0).map(([name, , value]) => [name, value]),
  });
  const best = status === "optimal" ? "The leader's best decision" : "The best decision found";
  const ties = attitude === "optimistic" ? "in the leader's favor" : "against the leader";
  return {
    headline: `${best} gives ${formatNumber(objective, 10)}, if the follower responds optimally and breaks ties ${ties}.`,
    facts: [{ label: "Follower's objective", value: followerObjective }],
    tables: [
      { title: "Solution", columns: ["variable", "level", "value"], rows, detail: true },
      nonzero("Leader's decision (nonzero values)", "leader"),
      nonzero("Follower's response (nonzero values)", "follower"),
    ],
    charts: () => linearCharts(result),
  };
}
