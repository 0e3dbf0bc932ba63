import { count, type IndexedModel, LIMITS, NONZEROS_RULE, someNames, unsupported } from "@io/core-lp/kit";
import type { Reading } from "../bytes/source";
import { FreshNames } from "../models/names";
import type { AuxWords } from "./aux-words";
import { type MibsInstance, turnModel } from "./instance";
import type { Stated, Statements } from "./statements";

/** The wanted names. One that the model already has gains a suffix, which never takes another's name. */
function besides(taken: readonly string[], wanted: readonly string[]): string[] {
  const [clashes, fresh] = [new Set(taken), new FreshNames([...taken, ...wanted])];
  return wanted.map((name) => (clashes.has(name) ? fresh.take(name) : name));
}

function requireComplete(said: Statements, size: number, words: AuxWords): Stated<number> {
  const { budget, columns, rows } = said;
  const section = columns.section ?? rows.section;
  if (section) throw words.fault(`IC and IB do not go with ${section.text}; give the objective by LO`, section);
  if (!budget) throw words.fault("the file has IC but no IB, so it may be truncated; add IB and the leader's budget");
  const has = `the model has ${count(size, "variable")}`;
  if (columns.count && columns.count.value !== size) {
    const { word, value } = columns.count;
    throw words.fault(`${word.text} is ${value}, but ${has}; with IC and IB, give the follower's model alone`, word);
  }
  for (const [mark, { length }] of Object.entries({ LO: said.costs, IC: said.interdictionCosts })) {
    if (length === size) continue;
    throw words.fault(`${mark} stands ${count(length, "time")}, but ${has}; give one for each`, budget.word);
  }
  return budget;
}

function finiteUppers({ names, upper }: IndexedModel["variables"], budget: Stated<number>, words: AuxWords): number[] {
  const open = names.filter((_, column) => upper[column] === null);
  if (open.length === 0) return upper as number[];
  const reason = `a variable is interdicted through its upper bound; in the model, give one to ${someNames(open)}`;
  throw words.fault(reason, budget.word);
}

/**
 * Builds both levels around the follower's own model. Each column y ≤ u gains a binary x of the leader and the
 * follower's row y + u·x ≤ u. The leader keeps Σ IC·x ≤ IB, and works against the model's objective.
 */
export function expandInterdiction(
  own: IndexedModel,
  said: Statements,
  sense: MibsInstance["aux"]["sense"],
  words: AuxWords,
): Reading<MibsInstance> {
  const { variables, constraints } = own;
  const { names } = variables;
  const budget = requireComplete(said, names.length, words);
  const uppers = finiteUppers(variables, budget, words);
  const added = [...uppers, ...said.interdictionCosts].filter((value) => value !== 0).length + names.length;
  if (constraints.values.length + added > LIMITS.nonzeros) {
    throw unsupported(`the interdiction is too large: ${NONZEROS_RULE}`, { file: words.file, key: "aux" });
  }

  const wanted = names.map((name) => `interdict_${name}`);
  const bans = besides(names, wanted);
  const rowNames = besides(constraints.names, [...names.map((name) => `interdicted_${name}`), "interdiction_budget"]);
  const [starts, indices, values] = [[...constraints.starts], [...constraints.indices], [...constraints.values]];
  const addEntry = (column: number, value: number): void => {
    if (value === 0) return;
    indices.push(column);
    values.push(value);
  };
  for (const [column, upper] of uppers.entries()) {
    addEntry(column, 1);
    addEntry(names.length + column, upper);
    starts.push(indices.length);
  }
  for (const [column, cost] of said.interdictionCosts.entries()) addEntry(names.length + column, cost);
  starts.push(indices.length);

  // The leader minimizes what the model maximizes, or the negative of what it minimizes.
  const gain = own.sense === "maximize" ? own : turnModel(own);
  const withBans = <Value>(list: readonly Value[], value: Value): Value[] => [...list, ...bans.map(() => value)];
  const model: IndexedModel = {
    ...gain,
    sense: "minimize",
    variables: {
      names: [...names, ...bans],
      costs: withBans(gain.variables.costs, 0),
      lower: withBans(variables.lower, 0),
      upper: withBans(variables.upper, 1),
      integer: withBans(variables.integer, true),
    },
    constraints: {
      names: [...constraints.names, ...rowNames],
      lower: [...constraints.lower, ...rowNames.map(() => null)],
      upper: [...constraints.upper, ...uppers, budget.value],
      starts,
      indices,
      values,
    },
  };

  const warnings: string[] = [];
  const renamed = bans.filter((name, column) => name !== wanted[column]);
  if (renamed.length > 0) warnings.push(`the model uses the usual names of these interdictions: ${someNames(renamed)}`);
  const agreement = said.costs.reduce((sum, cost, column) => sum + cost * gain.variables.costs[column], 0);
  if (sense === "minimize" ? agreement > 0 : agreement < 0) {
    warnings.push("LO and OS point against the model's objective, so the leader helps the follower; check their signs");
  }
  return {
    data: {
      model,
      aux: { sense, variables: names, costs: said.costs, constraints: model.constraints.names.slice(0, -1) },
    },
    description: `MibS interdiction with a budget of ${budget.value}`,
    warnings,
  };
}
