import {
  badInput,
  compileModel,
  count,
  type FollowerPart,
  keyPath,
  type Model,
  NameIndex,
  quote,
  type Run,
  rowOf,
  stackRows,
} from "@io/core-lp/kit";
import { compileLevels, type Levels } from "../levels/compile";
import type { Input } from "./keys";

/** Both levels as one model, whichever way they were given. */
export interface Joint {
  /** Every variable and row, with the leader's objective. */
  readonly model: Model;
  /** By column and by row, 1 if the user gave it to the follower. */
  readonly isFollowerColumn: Uint8Array;
  readonly isFollowerRow: Uint8Array;
  /** The follower's objective over all columns, minimized like a model's. */
  readonly follower: Pick<Model, "costs" | "sign" | "constant">;
}

function fromLevels({ leader, follower, leaderSize }: Levels): Joint {
  const rows = [leader, follower].flatMap((level) => level.rowNames.map((_, row) => rowOf(level, row)));
  const { costs, lower, upper, integer, sign, constant, variableNames } = leader;
  const rowNames = [...leader.rowNames, ...follower.rowNames];
  return {
    model: { costs, lower, upper, integer, sign, constant, variableNames, rowNames, ...stackRows(rows) },
    isFollowerColumn: integer.map((_, column) => Number(column >= leaderSize)),
    isFollowerRow: Uint8Array.from(rows, (_, row) => Number(row >= leader.rowNames.length)),
    follower,
  };
}

function positionsOf(aux: FollowerPart, part: "variables" | "constraints", index: NameIndex): number[] {
  const seen = new Set<string>();
  return aux[part].map((name, at) => {
    const key = keyPath("aux", part, at);
    if (seen.size === seen.add(name).size) throw badInput(`${quote(name)} is listed twice; keep one`, { key });
    return index.require(name, key);
  });
}

function fromAux(model: Model, aux: FollowerPart): Joint {
  if (aux.costs.length !== aux.variables.length) {
    throw badInput(`needs ${count(aux.variables.length, "number")}, one for each variable`, { key: "aux.costs" });
  }
  const sign = aux.sense === "minimize" ? 1 : -1;
  const costs = new Float64Array(model.costs.length);
  const isFollowerColumn = new Uint8Array(costs.length);
  positionsOf(aux, "variables", new NameIndex(model.variableNames, "variable")).forEach((column, at) => {
    isFollowerColumn[column] = 1;
    costs[column] = sign * aux.costs[at] + 0;
  });
  const listed = new Set(
    positionsOf(aux, "constraints", new NameIndex(model.rowNames, "constraint")).map((row) => model.rowNames[row]),
  );
  // A written constraint with two relations is two rows of one name.
  const isFollowerRow = Uint8Array.from(model.rowNames, (name) => Number(listed.has(name)));
  return { model, isFollowerColumn, isFollowerRow, follower: { costs, sign, constant: 0 } };
}

export async function joinLevels({ leader, follower, model, aux }: Input, run: Run): Promise<Joint> {
  const ways = "give either `leader` and `follower`, or `model` and `aux`";
  if (leader || follower) {
    if (aux || model) throw badInput(`${ways}, but not both`, { key: aux ? "aux" : "model" });
    if (!leader || !follower) throw badInput(`this key is missing; ${ways}`, { key: leader ? "follower" : "leader" });
    return fromLevels(await compileLevels({ leader, follower }, run));
  }
  if (!model || !aux) throw badInput(`this key is missing; ${ways}`, { key: model ? "aux" : aux ? "model" : "leader" });
  return fromAux(await compileModel(model, "model", run), aux);
}
