import type { Table } from "@io/core-lp";
import { type Cell, formatNumber } from "@io/core-lp/kit";
import type { ChanceReport } from "./report";

/** A probability as people say it. */
export const percent = (share: number): string => `${formatNumber(100 * share, 4)}%`;

/** A block's name in a table. */
export const blockName = ({ name }: ChanceReport, index: number): string => name ?? `block ${index + 1}`;

/** The tables on a plan's blocks: their figures, and for files the worst cases. `risks` are by block. */
export function chanceTables(reports: readonly ChanceReport[], risks: readonly (number | undefined)[]): Table[] {
  const columns: [string, (report: ChanceReport, index: number) => Cell | undefined][] = [
    ["block", blockName],
    ["risk", (_, index) => risks[index]],
    ["on the samples", (report) => report.empiricalViolation],
    ["at worst", (report) => report.worstCaseViolation],
    ["on the test samples", (report) => report.outOfSample?.violation],
    ["largest safe radius", ({ maxRadius }) => (maxRadius === null ? "any" : maxRadius)],
  ];
  const shown = columns.filter(([, cell]) => reports.some((report, index) => cell(report, index) !== undefined));
  const figures: Table = {
    title: "Probability of failure",
    columns: shown.map(([title]) => title),
    rows: reports.map((report, index) => shown.map(([, cell]) => cell(report, index) ?? null)),
  };
  const first = reports.find(({ worstCase }) => worstCase.length > 0)?.worstCase[0];
  if (!first) return [figures];
  const parameters = Object.keys(first.point);
  const atoms: Table = {
    title: "Worst case",
    columns: ["block", "probability", "sample", "distance", "row", ...parameters],
    rows: reports.flatMap((report, index) =>
      report.worstCase.map(({ probability, sample, distance, row, point }) => [
        ...[blockName(report, index), probability, sample, distance, row],
        ...parameters.map((name) => point[name]),
      ]),
    ),
    detail: true,
  };
  return [figures, atoms];
}
