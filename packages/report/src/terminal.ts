import type { Progress, Result, Verdict, View } from "@io/core-lp";
import { count, type Fact, formatNumber, type StopReason } from "@io/core-lp/kit";
import { align, printable, renderTable, showCell } from "./layout";

const SUMMARY_ROWS = 30;
const FACT_DIGITS = 10;

const STOP_WORDS: Readonly<Partial<Record<StopReason, string>>> = {
  "time-limit": "time limit",
  cancelled: "cancelled",
  "numerical-trouble": "numerical trouble",
  memory: "out of memory",
};

const showGap = (gap: number): string => `${formatNumber(100 * gap, 3)}%`;

/** What every result says, and then the view's own facts. */
export function summaryFacts(result: Result, view: View): Fact[] {
  const { status, objective, bound, gap, method, stats } = result;
  const stop = STOP_WORDS[stats.stopReason];
  const facts: Fact[] = [
    { label: "Status", value: stop ? `${status} (${stop})` : status },
    { label: "Objective", value: objective },
    { label: "Bound", value: gap === 0 ? null : bound },
    { label: "Gap", value: gap ? showGap(gap) : null },
    ...view.facts,
    {
      label: "Method",
      value: `${method}, ${count(stats.solverCalls, "solver call")} in ${stats.seconds.toFixed(2)} s`,
    },
  ];
  return facts.filter(({ value }) => value !== null);
}

export function renderFacts(facts: readonly Fact[]): string {
  return align(facts.map(({ label, value }) => [printable(label), showCell(value, FACT_DIGITS)])).join("\n");
}

/** A short summary: the answer in a sentence, the facts, and the first rows of each table. Warnings are not in it. */
export function renderResult(result: Result, view: View): string {
  const tables = view.tables.filter(({ detail, rows }) => !detail && rows.length > 0);
  const parts = [
    printable(view.headline),
    renderFacts(summaryFacts(result, view)),
    ...tables.map((table) => renderTable(table, SUMMARY_ROWS)),
  ];
  return parts.join("\n\n");
}

export function renderVerdict({ checks }: Verdict): string {
  const number = (outcome: string): number => checks.filter((check) => check.outcome === outcome).length;
  let conclusion = "Every check passed.";
  if (number("unchecked") > 0)
    conclusion = `No check failed, but ${number("unchecked")} of ${checks.length} could not be made.`;
  if (number("failed") > 0)
    conclusion = `${number("failed")} of ${count(checks.length, "check")} failed. Do not act on this result.`;
  const lines = checks.map(({ name, outcome, detail }) => [
    outcome === "failed" ? "FAILED" : outcome,
    name,
    printable(detail),
  ]);
  return [conclusion, ...align(lines)].join("\n");
}

/** One line on a solve that is under way. */
export function renderProgress({ seconds, objective, bound, gap }: Omit<Progress, "result">): string {
  const show = (value: number | null): string => (value === null ? "none" : formatNumber(value));
  return `${seconds.toFixed(1)} s  answer ${show(objective)}  bound ${show(bound)}  gap ${gap === null ? "none" : showGap(gap)}`;
}
