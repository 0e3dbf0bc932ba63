import {
  keyPath,
  loadAlgebra,
  type Model,
  type NameIndex,
  type Row,
  rowFromTerms,
  schemas,
  type Term,
  toTerms,
} from "@io/core-lp/kit";
import * as z from "zod";

const variableList = z.array(schemas.name).optional();

export const allowedCostsSchema = z.strictObject({
  bounds: schemas.byName(schemas.range).optional().describe('`[lower, upper]` on a new cost, by variable or `"*"`.'),
  constraints: z
    .union([z.array(schemas.algebra), schemas.byName(schemas.algebra)])
    .optional()
    .describe("Linear relations, in which a variable's name stands for its new cost."),
  frozen: variableList.describe("The variables whose costs may not change."),
  mutable: variableList.describe("The only variables whose costs may change."),
  integer: variableList.describe('The variables whose costs must be whole; `["*"]` for all.'),
});

/** The costs that may be proposed, in the minimizing sense of `Model.costs`. */
export interface AllowedCosts {
  /** A frozen cost has both bounds at its old value. If that is outside its own bounds, they cross. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly integer: Uint8Array;
  readonly constraints: readonly (Row & { readonly text: string })[];
}

/** Refuses an entry for a name that is neither a variable nor `"*"`. */
export function requireVariables(names: Iterable<string>, variables: NameIndex, key: string): void {
  for (const name of names) if (name !== "*") variables.require(name, key);
}

/** `alsoFrozen` marks costs that something other than these restrictions keeps fixed. */
export async function readAllowedCosts(
  given: z.output<typeof allowedCostsSchema>,
  model: Model,
  variables: NameIndex,
  alsoFrozen: (column: number) => boolean,
): Promise<AllowedCosts> {
  const listed = (key: "frozen" | "mutable" | "integer"): ((name: string) => boolean) => {
    const names = new Set(given[key]);
    requireVariables(names, variables, keyPath("allowedCosts", key));
    return (name) => names.has(name) || names.has("*");
  };
  const [isFrozen, isMutable, isWhole] = [listed("frozen"), listed("mutable"), listed("integer")];
  requireVariables(given.bounds?.keys() ?? [], variables, "allowedCosts.bounds");

  const { sign, costs } = model;
  const [lower, upper] = [costs.slice(), costs.slice()];
  variables.names.forEach((name, column) => {
    const [from, to] = schemas.entryFor(given.bounds, name) ?? [-Infinity, Infinity];
    const [least, most] = sign === 1 ? [from, to] : [-to, -from];
    const stays = isFrozen(name) || (given.mutable && !isMutable(name)) || alsoFrozen(column);
    lower[column] = stays ? Math.max(least, costs[column]) : least;
    upper[column] = stays ? Math.min(most, costs[column]) : most;
  });

  const constraints: AllowedCosts["constraints"][number][] = [];
  for (const [label, text] of given.constraints?.entries() ?? []) {
    const key = keyPath("allowedCosts", "constraints", label);
    const relation = (await loadAlgebra()).readRelation(text, key);
    const terms = toTerms(relation.coefficients, variables, key).map(([column, value]): Term => [column, sign * value]);
    constraints.push({ ...rowFromTerms(terms, relation.lower, relation.upper), text });
  }
  return { lower, upper, integer: Uint8Array.from(variables.names, (name) => Number(isWhole(name))), constraints };
}
