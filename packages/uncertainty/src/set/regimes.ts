import {
  badInput,
  columnFor,
  count,
  integerPoints,
  keyPath,
  LIMITS,
  loadAlgebra,
  NameIndex,
  namesIn,
  ProgramBuilder,
  quote,
  toTerms,
  unsupported,
} from "@io/core-lp/kit";
import { readExpectations } from "../conditions";
import { readMoments } from "../moments";
import type { Samples } from "../samples";
import type { GivenSet } from "./schema";
import type { Regime } from "./set";

/** Reads a moment set as its regimes: one for each value of its own variables that its rows allow, or a single one. */
export async function readRegimes(
  given: Extract<GivenSet, { type: "moment" }>,
  names: readonly string[],
  samples: Samples | undefined,
  key: string,
): Promise<Regime[]> {
  if (!given.variables?.size) return [{ ...(await readMoments(given, names, samples, key)), start: [] }];

  const variables = new NameIndex([...given.variables.keys()], "variable");
  const builder = new ProgramBuilder();
  for (const [name, variable] of given.variables) {
    const [column, place] = [columnFor(variable), { key: keyPath(key, "variables", name) }];
    if (names.includes(name)) throw badInput(`${quote(name)} is also a parameter; rename one`, place);
    if (!column.integer || !Number.isFinite(column.upper - column.lower)) {
      throw unsupported("a variable of the set must be binary, or integer with two bounds", place);
    }
    builder.addColumn(column);
  }
  const { readRelation } = await loadAlgebra();
  const texts = given.expectations ?? [];
  const isRestriction = texts.map((text) => namesIn(text).every((name) => variables.find(name) !== undefined));
  for (const [index, text] of texts.entries()) {
    if (!isRestriction[index]) continue;
    const place = keyPath(key, "expectations", index);
    const { coefficients, lower, upper } = readRelation(text, place);
    builder.addRow(toTerms(coefficients, variables, place), lower, upper);
  }
  const choices = integerPoints(builder.build(), LIMITS.regimes);
  if (!choices) {
    const reason = `they may take at most ${count(LIMITS.regimes, "value")} together; narrow their bounds, or add rows on them`;
    throw unsupported(reason, { key: keyPath(key, "variables") });
  }
  if (choices.length === 0) {
    throw badInput("no values meet their bounds and the rows on them, so the set holds no distribution", {
      key: keyPath(key, "variables"),
    });
  }

  const shared = await readMoments({ ...given, expectations: [] }, names, samples, key);
  const regimes: Regime[] = [];
  for (const choice of choices) {
    const known = (name: string): number | undefined => choice[variables.find(name) ?? -1];
    const own = await readExpectations(texts, names, keyPath(key, "expectations"), known);
    const conditions = [...shared.conditions, ...own];
    regimes.push({ ...shared, conditions, values: variables.toVector(choice), start: [] });
  }
  return regimes;
}
