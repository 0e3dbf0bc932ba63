import type { Result, Table, View } from "@io/core-lp";
import { count, type Fact, formatNumber, TOLERANCES, tidy } from "@io/core-lp/kit";
import type * as z from "zod";
import { describePlace } from "./read/mutable";
import type { Change, CounterfactualDetails } from "./result";
import type { keys } from "./schema";

type Input = z.input<typeof keys>;

/** The sentence names this many changes and conditions. The tables have the rest. */
const MOST_NAMED = 3;

function listed(parts: readonly string[], noun: string): string {
  const named = parts.slice(0, MOST_NAMED);
  if (parts.length > MOST_NAMED) named.push(count(parts.length - MOST_NAMED, `more ${noun}`));
  return named.length === 1 ? named[0] : `${named.slice(0, -1).join(", ")} and ${named.at(-1)}`;
}

const describeChange = (change: Change): string =>
  `${describePlace(change)} from ${formatNumber(change.from, 10)} to ${formatNumber(change.to, 10)}`;

function headline({ favored, strength, norm = "l1", mutable }: Input, result: Result & CounterfactualDetails): string {
  const { status, objective, gap, changes, value } = result;
  const wish = `${strength === "strong" ? "every" : "an"} optimal solution has ${listed(favored, "condition")}`;
  if (status === "infeasible") return `There is no change within the ranges after which ${wish}.`;
  if (objective === null || value === null) return `No change was found after which ${wish}.`;
  if (changes.length === 0) return `Nothing needs to change: ${wish} already.`;
  let proof = "not proven to be the least";
  if (status === "optimal")
    proof = gap && gap > TOLERANCES.gap ? `within ${formatNumber(100 * gap, 3)}% of the least` : "the least possible";
  const weighting = mutable.some(({ changeWeight = 1 }) => changeWeight !== 1) ? "weighted " : "";
  const distance = `The distance is ${formatNumber(objective)} (${weighting}${norm}), ${proof}.`;
  const outcome = `${wish}, with a value of ${formatNumber(value, 10)}`;
  return `If you change ${listed(changes.map(describeChange), "number")}, then ${outcome}. ${distance}`;
}

function tables({ changes, solution, originalSolution }: CounterfactualDetails): Table[] {
  if (!solution) return [];
  const values = Object.entries(solution).map(([name, value]) => [name, originalSolution?.[name] ?? null, value]);
  const columns = ["variable", "today", "after the change"];
  const differing = values.filter(([, today, after]) => (today ?? 0) !== after);
  return [
    {
      title: "Changes",
      columns: ["constraint", "variable", "from", "to", "change"],
      rows: changes.map(({ constraint = "(objective)", variable = "(right-hand side)", from, to }) => [
        constraint,
        variable,
        from,
        to,
        tidy(to - from),
      ]),
    },
    { title: "Where the optimal solution differs", columns, rows: differing },
    { title: "Solutions", columns, rows: values, detail: true },
  ];
}

export function viewCounterfactual(input: Input, result: Result & CounterfactualDetails): View {
  const facts: Fact[] = [
    { label: "Optimum today", value: result.originalOptimum },
    { label: "New optimum", value: result.value },
  ];
  return {
    headline: headline(input, result),
    facts: facts.filter(({ value }) => value !== null),
    tables: tables(result),
  };
}
