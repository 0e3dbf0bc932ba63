import type { Chart, Result, Status, Verdict, View } from "@io/core-lp";
import { count } from "@io/core-lp/kit";
import { drawFigure } from "../charts/figure";
import type { Moment } from "../history";
import { showCell } from "../layout";
import { conclusionOf, FACT_DIGITS, summaryFacts } from "../summary";
import { type Make, maker, withKeys } from "./elements";
import { historyChart } from "./history-chart";
import { drawTable, type Filler, fillOnOpening } from "./tables";

/** All that a page shows of one solve. */
export interface Report {
  readonly result: Result;
  readonly view: View;
  /** Without it, the page says that the result was not checked. */
  readonly verdict?: Verdict;
  readonly history?: readonly Moment[];
}

type Mood = "good" | "caution" | "bad";

const STATUS_BADGES: Readonly<Record<Status, readonly [Mood, string]>> = {
  optimal: ["good", "Proven"],
  feasible: ["caution", "Valid, not proven best"],
  infeasible: ["bad", "Proven infeasible"],
  unbounded: ["bad", "Proven unbounded"],
  unknown: ["caution", "No answer found"],
};

/** What stands in place of the pictures, if there are none. */
const NOTHING_TO_DRAW: Readonly<Partial<Record<Status, string>>> = {
  infeasible: "There is nothing to draw, since no answer meets every condition. Loosen one, and solve again.",
  unbounded: "There is nothing to draw, since no answer is the best. Look for a limit that the problem lacks.",
  unknown: "There is nothing to draw, since the solve ended without an answer.",
};

/** A status that failed its checks is not shown as proven. */
function badgesOf({ result, verdict }: Report): (readonly [Mood, string])[] {
  if (!verdict) return [STATUS_BADGES[result.status]];
  if (!verdict.ok) return [["bad", "Checks failed"]];
  const { length } = verdict.checks;
  const passed = verdict.checks.filter(({ outcome }) => outcome === "passed").length;
  return [
    STATUS_BADGES[result.status],
    passed === length
      ? ["good", `${passed} of ${count(length, "check")} passed`]
      : ["caution", `${count(passed, "check")} passed, ${length - passed} not made`],
  ];
}

function drawHeader(make: Make, report: Report): HTMLElement {
  const { result, view, verdict } = report;
  const facts = summaryFacts(result, view).map(({ label, value }) =>
    make("div", make("dt", label), make("dd", showCell(value, FACT_DIGITS))),
  );
  return make(
    "header",
    make(
      "p.badges",
      ...badgesOf(report).map(([mood, words]) => make(`span.badge.${mood}`, words)),
      make("span.aside", result.problem),
    ),
    make("h1", view.headline),
    verdict?.ok === false ? make("p.notice.bad", conclusionOf(verdict)) : undefined,
    ...result.warnings.map((warning) => make("p.notice.caution", ...withKeys(make, warning))),
    make("dl.facts", ...facts),
  );
}

const OUTCOME_MOODS = { passed: "good", unchecked: "caution", failed: "bad" } as const;

function drawChecks(make: Make, verdict: Verdict | undefined): HTMLElement[] {
  if (!verdict) return [make("p.aside", "This result has not been checked.")];
  const items = verdict.checks.map(({ name, outcome, detail }) =>
    make(
      "li",
      make(`span.badge.${OUTCOME_MOODS[outcome]}`, outcome),
      make("span", make("b", name), " ", ...withKeys(make, detail)),
    ),
  );
  return [make("p", conclusionOf(verdict)), make("ul.checks", ...items)];
}

/** The report with each chart once for each width, of which a style sheet shows one. */
export function drawArticle(report: Report, document: Document, widths: readonly number[], fill: Filler): HTMLElement {
  const { result, view, verdict, history = [] } = report;
  const make = maker(document);
  const figures = (charts: readonly (Chart | undefined)[]): HTMLElement[] =>
    charts.flatMap((chart) => (chart && drawFigure(chart, document, widths)) ?? []);
  const section = (title: string | undefined, parts: readonly HTMLElement[]): HTMLElement | undefined =>
    parts.length === 0 ? undefined : make("section", title && make("h2", title), ...parts);
  const tables = view.tables.filter(({ rows }) => rows.length > 0).map((table) => drawTable(make, table, fill));
  const pictures = figures(view.charts);
  const excuse = pictures.length === 0 && verdict?.ok !== false && NOTHING_TO_DRAW[result.status];
  return make(
    "article.report",
    drawHeader(make, report),
    section(undefined, excuse ? [make("p.blank", excuse)] : pictures),
    section("Tables", tables),
    section("Checks", drawChecks(make, verdict)),
    section(undefined, figures([historyChart(history, result)])),
  );
}

/** A report as an element for a page of your own, with charts of this many pixels. It needs `REPORT_STYLE`. */
export const drawReport = (report: Report, { document, width }: { document: Document; width: number }): HTMLElement =>
  drawArticle(report, document, [width], fillOnOpening);
