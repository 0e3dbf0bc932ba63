import type { Progress, Result, Verdict, View } from "@io/core-lp";
import { type Fact, formatNumber } from "@io/core-lp/kit";
import { align, printable, renderTable, showCell } from "./layout";
import { conclusionOf, FACT_DIGITS, showGap, summaryFacts } from "./summary";

const SUMMARY_ROWS = 30;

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

export function renderVerdict(verdict: Verdict): string {
  const lines = verdict.checks.map(({ name, outcome, detail }) => [
    outcome === "failed" ? "FAILED" : outcome,
    name,
    printable(detail),
  ]);
  return [conclusionOf(verdict), ...align(lines)].join("\n");
}

/** One line on a solve that is under way. */
export function renderProgress({ seconds, objective, bound, gap }: Omit<Progress, "result">): string {
  const show = (value: number | null): string => (value === null ? "none" : formatNumber(value));
  return `${seconds.toFixed(1)} s  answer ${show(objective)}  bound ${show(bound)}  gap ${gap === null ? "none" : showGap(gap)}`;
}
