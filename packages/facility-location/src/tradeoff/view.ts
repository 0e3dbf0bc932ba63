import type { Chart, Result, Table } from "@io/core-lp";
import { count, formatNumber, type ViewDraft } from "@io/core-lp/kit";
import type * as z from "zod";
import { tradeoffCharts } from "./charts";
import { describeRange, type keys } from "./problem";
import type { SpectrumPiece, TradeoffDetails } from "./result";
import { sitesOf } from "./wording";

type Pieces = readonly SpectrumPiece[];

function headlineOf({ status, spectrum }: Result & TradeoffDetails, isGiven: boolean): string {
  if (status === "infeasible") {
    return isGiven ? "This plan is not feasible." : "No plan within the limits can serve every demand that may come.";
  }
  if (spectrum.length === 0) return "No plan was found, but there may be one.";
  const [first, last] = [spectrum[0], spectrum[spectrum.length - 1]];
  const costs = `${formatNumber(first.sampleCost)} on the samples and ${formatNumber(first.worstCost)} at worst`;
  if (isGiven) return `This plan costs ${costs}.`;
  const [best, range] = [
    status === "optimal" ? "best" : "the best found",
    describeRange({ from: first.from, to: last.to }),
  ];
  if (first === last) return `At pessimism ${range}, it is ${best} to open ${sitesOf(first)}, which costs ${costs}.`;
  const [premium, saving] = [last.sampleCost - first.sampleCost, first.worstCost - last.worstCost].map((value) =>
    formatNumber(value, 6),
  );
  const price = `The most careful costs ${premium} more on the samples than the most trusting, and ${saving} less at worst.`;
  return `${count(spectrum.length, "plan")} are ${best} in turn as pessimism goes from ${range}. ${price}`;
}

function spectrumTable(spectrum: Pieces): Table {
  const isTested = spectrum.some(({ outOfSample }) => outOfSample);
  return {
    title: "Plans by pessimism",
    columns: [
      "from",
      "to",
      "sample cost",
      "worst cost",
      ...(isTested ? ["test mean", "test 95%", "test failures"] : []),
      "open",
    ],
    rows: spectrum.map(({ from, to, sampleCost, worstCost, open, outOfSample }) => [
      from,
      to,
      sampleCost,
      worstCost,
      ...(outOfSample ? [outOfSample.mean, outOfSample.quantiles?.["0.95"] ?? null, outOfSample.violation] : []),
      open.join(", "),
    ]),
  };
}

function changesTable(spectrum: Pieces): Table {
  const only = (here: SpectrumPiece, there: SpectrumPiece): string =>
    here.open.filter((site) => !there.open.includes(site)).join(", ");
  return {
    title: "What changes",
    columns: ["at pessimism", "opens", "closes"],
    rows: spectrum
      .slice(1)
      .map((piece, before) => [piece.from, only(piece, spectrum[before]), only(spectrum[before], piece)]),
  };
}

function worstCasesTable(spectrum: Pieces): Table {
  const customers = Object.keys(spectrum[0].worstCase[0]?.point ?? {});
  return {
    title: "Worst distributions",
    columns: ["plan", "probability", ...customers],
    rows: spectrum.flatMap(({ worstCase }, piece) =>
      worstCase.map(({ probability, point }) => [piece + 1, probability, ...Object.values(point ?? {})]),
    ),
    detail: true,
  };
}

export function viewTradeoff(problem: z.input<typeof keys>, result: Result & TradeoffDetails): ViewDraft {
  const { spectrum, unreached } = result;
  const headline = headlineOf(result, problem.open !== undefined);
  const facts = unreached.length > 0 ? [{ label: "Customers out of reach", value: unreached.length }] : [];
  const charts = (): Chart[] => tradeoffCharts(problem, result);
  if (spectrum.length === 0) return { headline, facts, tables: [], charts };
  const changes = spectrum.length > 1 ? [changesTable(spectrum)] : [];
  return { headline, facts, tables: [spectrumTable(spectrum), ...changes, worstCasesTable(spectrum)], charts };
}
