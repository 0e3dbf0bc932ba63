import { badInput, keyPath, NameIndex, nearestClause, quote } from "@io/core-lp/kit";
import type { Network } from "../../network/network";
import type { Market } from "../market";
import type { Input } from "../schema";

/** The part of a market that says what is shared. */
export type Trade = Pick<Market, "places" | "network" | "pipes" | "rates">;

/** The ids of a table's rows, which must differ. */
export function readIds(rows: readonly { readonly id?: string }[], key: string, noun: string): NameIndex {
  const ids = new NameIndex(
    rows.map(({ id }, row) => id ?? String(row + 1)),
    noun,
  );
  const first = ids.names.findIndex((id, row) => ids.find(id) !== row);
  if (first < 0) return ids;
  const id = ids.names[first];
  throw badInput(`the id ${quote(id)} is also that of row ${first + 1}; give each ${noun} its own`, {
    key: keyPath(key, ids.find(id) ?? first, "id"),
  });
}

export function refuseUnknown({ noun, names }: NameIndex, name: string, table: string, key: string): never {
  throw badInput(`${table} has no ${noun} ${quote(name)}${nearestClause(name, names)}`, { key });
}

/** The market's network, from its edges and the supplies of its places. */
export function tradeNetwork(
  edges: Pick<Network, "from" | "to" | "gains" | "capacity">,
  supplies: readonly number[],
  buyers: Input["buyers"],
): Network {
  const supply = Float64Array.from([...supplies, ...buyers.map(() => 0)]);
  const demand = Float64Array.from([...supplies.map(() => 0), ...buyers.map(({ disagreement }) => disagreement)]);
  const lower = new Float64Array(edges.from.length);
  return { ...edges, lower, supply, demand, penalty: supply.map(() => Infinity), sink: undefined };
}
