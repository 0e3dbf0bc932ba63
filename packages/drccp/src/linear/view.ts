import type { Result, Table } from "@io/core-lp";
import { type Fact, formatNumber, type ViewDraft } from "@io/core-lp/kit";
import type * as z from "zod";
import { percent } from "../evaluate/tables";
import { viewPlan } from "../plan/view";
import { trialCharts } from "./charts";
import type { keys } from "./problem";
import type { LinearDetails } from "./result";
import type { Trial } from "./trials";

type Input = z.input<typeof keys>;

function trialTable({ chance }: Input, trials: readonly Trial[]): Table {
  const failures = chance.map(({ name }, block) =>
    chance.length === 1 ? "failed when held out" : `${name ?? `block ${block + 1}`} failed`,
  );
  return {
    title: "Cross-validation",
    columns: ["radius", ...failures, "mean objective"],
    rows: trials.map(({ radius, violations, meanObjective }) => [
      radius,
      ...(violations?.map(percent) ?? failures.map(() => "no plan")),
      meanObjective,
    ]),
  };
}

export function viewLinear(input: Input, result: Result & LinearDetails): ViewDraft {
  const { radius, maxRadius, validated, trials } = result;
  const {
    headline,
    facts,
    tables,
    charts: planCharts = () => [],
  } = viewPlan(
    input,
    result,
    input.chance.map(({ risk }) => risk),
    radius ?? undefined,
  );
  const own: Fact[] = [
    { label: trials ? `Radius, ${validated ? "" : "not "}validated` : "Radius", value: radius },
    { label: "Largest feasible radius", value: maxRadius },
  ];
  return {
    headline: maxRadius === null ? headline : `${headline} One does up to the radius ${formatNumber(maxRadius)}.`,
    facts: [...facts, ...own.filter(({ value }) => value !== null)],
    tables: trials ? [...tables, trialTable(input, trials)] : tables,
    charts() {
      const tried = trialCharts(input.chance, trials ?? [], radius);
      return tried.length > 0 ? [...tried, ...planCharts().slice(0, 1)] : planCharts();
    },
  };
}
