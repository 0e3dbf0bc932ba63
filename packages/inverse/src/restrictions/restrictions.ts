import {
  type Box,
  keyPath,
  loadAlgebra,
  type NameIndex,
  type Row,
  rowFromTerms,
  schemas,
  type Term,
  toTerms,
} from "@io/core-lp/kit";
import * as z from "zod";

/** The keys `bounds` and `constraints`, on each `owner`'s `value`: a variable's cost, or a feature's weight. */
export const restrictionKeys = (value: string, owner: string) => ({
  bounds: schemas
    .byName(schemas.range)
    .optional()
    .describe(`\`[lower, upper]\` on a ${value}, by ${owner} or \`"*"\`.`),
  constraints: z
    .union([z.array(schemas.algebra), schemas.byName(schemas.algebra)])
    .optional()
    .describe(`Linear relations, in which a ${owner}'s name stands for its ${value}.`),
});

export type GivenRestrictions = z.output<z.ZodObject<ReturnType<typeof restrictionKeys>>>;

/** The costs or weights that may be proposed. */
export interface Restrictions extends Box {
  readonly constraints: readonly (Row & { readonly text: string })[];
}

/** Refuses an entry for a name that is neither known nor `"*"`. */
export function requireNames(given: Iterable<string>, names: NameIndex, key: string): void {
  for (const name of given) if (name !== "*") names.require(name, key);
}

/**
 * Reads the restrictions under `key`. With a `sign` of -1 they hold for the negated values, as `Model.costs` are when
 * the user maximizes. `least` is the lower bound of a value without an entry.
 */
export async function readRestrictions(
  given: GivenRestrictions,
  names: NameIndex,
  key: string,
  { sign = 1, least = -Infinity } = {},
): Promise<Restrictions> {
  requireNames(given.bounds?.keys() ?? [], names, keyPath(key, "bounds"));
  const ranges = names.names.map((name) => {
    const [from, to] = schemas.entryFor(given.bounds, name) ?? [least, Infinity];
    return sign === 1 ? [from, to] : [-to, -from];
  });
  const constraints: Restrictions["constraints"][number][] = [];
  for (const [label, text] of given.constraints?.entries() ?? []) {
    const place = keyPath(key, "constraints", label);
    const relation = (await loadAlgebra()).readRelation(text, place);
    const terms = toTerms(relation.coefficients, names, place).map(([column, value]): Term => [column, sign * value]);
    constraints.push({ ...rowFromTerms(terms, relation.lower, relation.upper), text });
  }
  const [lower, upper] = [0, 1].map((end) => Float64Array.from(ranges, (range) => range[end]));
  return { lower, upper, constraints };
}
