import { badInput, nearestClause, quote } from "@io/core-lp/kit";

/** The position of a parameter that the user named under `key`. An unknown one is refused. */
export type Locate = (name: string, key: string) => number;

export function locator(names: readonly string[]): Locate {
  const positions = new Map(names.map((name, position) => [name, position]));
  return (name, key) => {
    const position = positions.get(name);
    if (position !== undefined) return position;
    throw badInput(`${quote(name)} is no parameter, such as a column of \`samples\`${nearestClause(name, names)}`, {
      key,
    });
  };
}
