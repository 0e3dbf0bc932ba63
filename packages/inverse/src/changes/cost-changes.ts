import type { IndexedModel, Table } from "@io/core-lp";
import {
  agrees,
  count,
  type Finding,
  failed,
  type Model,
  type NameIndex,
  passed,
  quote,
  tidy,
  toIndexed,
  type Vector,
} from "@io/core-lp/kit";
import * as z from "zod";
import { type ChangeRow, changeTables } from "./tables";

export interface CostChange {
  readonly variable: string;
  readonly from: number;
  readonly to: number;
}

export const changesClaim = z.array(z.object({ variable: z.string(), from: z.number(), to: z.number() })).default([]);

/** How costs in the minimizing sense differ from the model's: in the user's sense, and the largest change first. */
export function changesTo(model: Model, costs: Float64Array): CostChange[] {
  const size = ({ from, to }: CostChange): number => tidy(Math.abs(to - from));
  return model.variableNames
    .map((variable, column) => ({
      variable,
      from: model.sign * model.costs[column] + 0,
      to: model.sign * costs[column] + 0,
    }))
    .filter(({ from, to }) => from !== to)
    .sort((a, b) => size(b) - size(a));
}

export function checkChanges(model: Model, costs: Float64Array, stated: readonly CostChange[]): Finding {
  const actual = changesTo(model, costs);
  const byVariable = new Map(stated.map((change) => [change.variable, change]));
  const wrong = actual.find(({ variable, from, to }) => {
    const change = byVariable.get(variable);
    return !change || !agrees(change.from, from, 0) || !agrees(change.to, to, 0);
  });
  if (wrong)
    return failed(
      `The cost of ${quote(wrong.variable)} goes from ${wrong.from} to ${wrong.to}, which \`changes\` does not say.`,
    );
  if (stated.length !== actual.length)
    return failed(`${count(actual.length, "cost")} changed, but \`changes\` lists ${stated.length}.`);
  return passed(`The list has exactly the ${count(actual.length, "change")} in the costs.`);
}

export function costTables(costs: Vector, changes: readonly CostChange[]): [all: Table, changed: Table] {
  const rows = changes.map(({ variable, from, to }): ChangeRow => [variable, from, to, tidy(to - from)]);
  return changeTables("variable", costs, rows);
}

/** A problem's model under a result's costs. */
export function withNewCosts(
  { model, variables }: { readonly model: Model; readonly variables: NameIndex },
  { costs }: { readonly costs: Vector | null },
): IndexedModel | null {
  if (!costs) return null;
  return toIndexed({
    ...model,
    costs: variables.toArray(Object.entries(costs), "costs").map((cost) => model.sign * cost),
  });
}
