import type { Result, Table, View } from "@io/core-lp";
import { count, type Fact, formatNumber, quote, tidy } from "@io/core-lp/kit";
import type * as z from "zod";
import { proofOfLeast } from "../changes/proof";
import { describePlace } from "./read/mutable";
import type { Change, CounterfactualDetails } from "./result";
import type { keys } from "./schema";

type Input = z.input<typeof keys>;

/** The sentence names this many changes and conditions. The tables have the rest. */
const MOST_NAMED = 3;

function listed(parts: readonly string[], describeRest: (more: number) => string): string {
  const named = parts.slice(0, MOST_NAMED);
  if (parts.length > MOST_NAMED) named.push(describeRest(parts.length - MOST_NAMED));
  return named.length === 1 ? named[0] : `${named.slice(0, -1).join(", ")} and ${named.at(-1)}`;
}

/** A clause that calls the parameter by its `name`, if it has one. */
function describeChange(mutable: Input["mutable"], change: Change): string {
  const { constraint, variable, from, to } = change;
  const name = mutable.find(
    (row) => row.constraint?.toString() === constraint && row.variable?.toString() === variable,
  )?.name;
  const subject = name === undefined ? describePlace(change) : quote(String(name));
  return `${subject} ${to > from ? "rises" : "falls"} from ${formatNumber(from, 10)} to ${formatNumber(to, 10)}`;
}

function headline({ favored, strength, norm = "l1", mutable }: Input, result: Result & CounterfactualDetails): string {
  const { status, objective, changes, value } = result;
  const conditions = listed(favored, (more) => `meets ${count(more, "more condition")}`);
  const wish = `${strength === "strong" ? "every" : "an"} optimal solution has ${conditions}`;
  if (status === "infeasible") return `There is no change within the ranges after which ${wish}.`;
  if (objective === null || value === null) return `No change was found after which ${wish}.`;
  if (changes.length === 0) return `Nothing needs to change: ${wish} already.`;
  const causes = listed(
    changes.map((change) => describeChange(mutable, change)),
    (more) => count(more, "more number moves", "more numbers move"),
  );
  const weighting = mutable.some(({ changeWeight = 1 }) => changeWeight !== 1) ? "weighted " : "";
  const distance = `The distance is ${formatNumber(objective)} (${weighting}${norm}), ${proofOfLeast(result)}.`;
  return `If ${causes}, then ${wish}, and the optimal value is ${formatNumber(value, 10)}. ${distance}`;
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
