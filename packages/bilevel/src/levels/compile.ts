import {
  ALONE,
  badInput,
  compileParametricModel,
  declaredIn,
  type GivenModel,
  keyPath,
  type ParametricModel,
  quote,
  type Run,
  someNames,
} from "@io/core-lp/kit";

/** Two models over the same columns: the leader's variables, then the follower's. Both have every column's bounds. */
export interface Levels {
  readonly leader: ParametricModel;
  readonly follower: ParametricModel;
  /** How many of the columns are the leader's. */
  readonly leaderSize: number;
}

/** The names that each level owns. A file declares all that it mentions, so it yields to a written model. */
function ownNames(leader: GivenModel, follower: GivenModel, parameters: readonly string[]): (readonly string[])[] {
  const own = (given: GivenModel, other: GivenModel): readonly string[] => {
    if (!("form" in given)) return declaredIn(given);
    const taken = new Set([...parameters, ...("form" in other ? [] : declaredIn(other))]);
    return declaredIn(given).filter((name) => !taken.has(name));
  };
  const names = [own(leader, follower), own(follower, leader)];
  const leaders = new Set(names[0]);
  const twin = names[1].find((name) => leaders.has(name));
  if (twin !== undefined && "form" in follower) {
    const cure = "write one level out, so that its `variables` say whose it is";
    throw badInput(`${quote(twin)} stands in the files of both levels; ${cure}`, { key: "follower" });
  }
  if (twin !== undefined) {
    const reason = `${quote(twin)} is declared on both levels; declare it only for the one who chooses it`;
    throw badInput(reason, { key: keyPath("follower", "variables", twin) });
  }
  for (const [level, key] of ["leader", "follower"].entries()) {
    if (names[level].length === 0) throw badInput("declare at least one variable", { key: keyPath(key, "variables") });
  }
  return names;
}

/** The model with its first `count` columns moved to the end. */
function rotated(model: ParametricModel, count: number): ParametricModel {
  const size = model.costs.length;
  const from = (column: number): number => (column + count) % size;
  const to = (column: number): number => (column === ALONE ? ALONE : (column + size - count) % size);
  return {
    ...model,
    variableNames: model.variableNames.map((_, column, names) => names[from(column)]),
    costs: model.costs.map((_, column, costs) => costs[from(column)]),
    lower: model.lower.map((_, column, lower) => lower[from(column)]),
    upper: model.upper.map((_, column, upper) => upper[from(column)]),
    integer: model.integer.map((_, column, integer) => integer[from(column)]),
    rows: { ...model.rows, indices: model.rows.indices.map(to) },
    uncertain: model.uncertain.map((term) => ({ ...term, column: to(term.column) })),
  };
}

/** The variables that a file limits more than their owner does. Its lower bounds of 0 may be mere defaults. */
function overruledIn(given: GivenModel, owners: ParametricModel): string[] {
  if (!("form" in given)) return [];
  const { names, lower, upper, integer } = given.variables;
  const columns = new Map(owners.variableNames.map((name, column) => [name, column]));
  return names.filter((name, at) => {
    const column = columns.get(name);
    if (column === undefined) return false;
    const isNarrower =
      (lower[at] || -Infinity) > owners.lower[column] || (upper[at] ?? Infinity) < owners.upper[column];
    return isNarrower || (integer[at] && !owners.integer[column]);
  });
}

/** Compiles the keys `leader` and `follower`, each of which may use the other's variables and the parameters. */
export async function compileLevels(
  given: { readonly leader: GivenModel; readonly follower: GivenModel },
  run: Run,
  uncertain: { readonly parameters: readonly string[]; readonly candidates?: readonly string[] } = { parameters: [] },
): Promise<Levels> {
  const [leaders, followers] = ownNames(given.leader, given.follower, uncertain.parameters);
  const upperLevel = await compileParametricModel(given.leader, { ...uncertain, variables: followers }, "leader", run);
  const follower = await compileParametricModel(given.follower, { ...uncertain, variables: leaders }, "follower", run);
  const leader = rotated(upperLevel, followers.length);
  const leaderSize = leaders.length;
  const owner = (column: number): ParametricModel => (column < leaderSize ? leader : follower);
  const columns = {
    lower: leader.lower.map((_, column) => owner(column).lower[column]),
    upper: leader.upper.map((_, column) => owner(column).upper[column]),
    integer: leader.integer.map((_, column) => owner(column).integer[column]),
  };
  for (const key of ["leader", "follower"] as const) {
    const ignored = overruledIn(given[key], { ...leader, ...columns });
    if (ignored.length > 0)
      run.warn(
        `The ${key}'s file gives ${someNames(ignored)} bounds or a type of its own, which are ignored. Write a constraint there, or declare them on the other level.`,
      );
  }
  return { leader: { ...leader, ...columns }, follower: { ...follower, ...columns }, leaderSize };
}
