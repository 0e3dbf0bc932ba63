import { readModel } from "@io/formats";

export const readText = (name, text) => readModel({ name, bytes: new TextEncoder().encode(text) });

/** A model by name, in a form that a test can state in a line. */
export function byName({ variables, constraints, sense, constant }) {
  const terms = (row) =>
    constraints.indices
      .slice(constraints.starts[row], constraints.starts[row + 1])
      .map((column, offset) => [variables.names[column], constraints.values[constraints.starts[row] + offset]]);
  const perVariable = (value) => Object.fromEntries(variables.names.map((name, column) => [name, value(column)]));
  return {
    sense,
    constant,
    costs: perVariable((column) => variables.costs[column]),
    bounds: perVariable((column) => [variables.lower[column], variables.upper[column]]),
    integers: variables.names.filter((_, column) => variables.integer[column]),
    rows: Object.fromEntries(
      constraints.names.map((name, row) => [
        name,
        [constraints.lower[row], Object.fromEntries(terms(row)), constraints.upper[row]],
      ]),
    ),
  };
}

export async function understood(name, text) {
  const { data, warnings, description } = await readText(name, text);
  return { ...byName(data), warnings, description };
}
