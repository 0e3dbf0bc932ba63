import { badInput, type NameIndex, nearestClause, quote } from "@io/core-lp/kit";

/** A result's values in the problem's order. It must have one for each name, and no other. */
export function inOrder<Value>(
  index: NameIndex,
  values: ReadonlyMap<string, Value> | null | undefined,
  key: string,
): Value[] {
  if (!values) throw badInput("this key is missing", { key });
  for (const name of values.keys()) {
    if (index.find(name) !== undefined) continue;
    throw badInput(`the network has no ${index.noun} ${quote(name)}${nearestClause(name, index.names)}`, { key });
  }
  return index.names.map((name) => {
    const value = values.get(name);
    if (value === undefined) throw badInput(`the ${index.noun} ${quote(name)} is missing`, { key });
    return value;
  });
}

export const numbersInOrder = (...given: Parameters<typeof inOrder<number>>): Float64Array =>
  Float64Array.from(inOrder(...given));
