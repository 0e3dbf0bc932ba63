import { keyPath, type Model, type NameIndex, schemas } from "@io/core-lp/kit";
import * as z from "zod";
import { type Restrictions, readRestrictions, requireNames, restrictionKeys } from "./restrictions";

const variableList = z.array(schemas.name).optional();

export const allowedCostsSchema = z.strictObject({
  ...restrictionKeys("new cost", "variable"),
  frozen: variableList.describe("The variables whose costs may not change."),
  mutable: variableList.describe("The only variables whose costs may change."),
  integer: variableList.describe('The variables whose costs must be whole; `["*"]` for all.'),
});

/**
 * The costs that may replace a model's, in the minimizing sense of `Model.costs`. A frozen cost has both bounds at its
 * old value. If that is outside its own bounds, they cross.
 */
export interface AllowedCosts extends Restrictions {
  readonly integer: Uint8Array;
}

/** `alsoFrozen` marks costs that something other than these restrictions keeps fixed. */
export async function readAllowedCosts(
  given: z.output<typeof allowedCostsSchema>,
  { sign, costs }: Model,
  variables: NameIndex,
  alsoFrozen: (column: number) => boolean,
): Promise<AllowedCosts> {
  const listed = (key: "frozen" | "mutable" | "integer"): ((name: string) => boolean) => {
    const names = new Set(given[key]);
    requireNames(names, variables, keyPath("allowedCosts", key));
    return (name) => names.has(name) || names.has("*");
  };
  const [isFrozen, isMutable, isWhole] = [listed("frozen"), listed("mutable"), listed("integer")];
  const { lower, upper, constraints } = await readRestrictions(given, variables, "allowedCosts", { sign });
  variables.names.forEach((name, column) => {
    if (!isFrozen(name) && (!given.mutable || isMutable(name)) && !alsoFrozen(column)) return;
    lower[column] = Math.max(lower[column], costs[column]);
    upper[column] = Math.min(upper[column], costs[column]);
  });
  return { lower, upper, integer: Uint8Array.from(variables.names, (name) => Number(isWhole(name))), constraints };
}
