import type { Table, Vector } from "@io/core-lp";

export type ChangeRow = readonly [name: string, from: number, to: number, change: number];

/** Every cost, for files, and those that changed, for a summary. `header` says what has the costs. */
export function changeTables(header: string, costs: Vector, rows: readonly ChangeRow[]): [all: Table, changed: Table] {
  const columns = [header, "from", "to", "change"];
  const changed = new Set(rows.map(([name]) => name));
  const kept = Object.entries(costs).flatMap(([name, cost]) => (changed.has(name) ? [] : [[name, cost, cost, 0]]));
  return [
    { title: "Costs", columns, rows: [...rows, ...kept], detail: true },
    { title: "Changed costs", columns, rows },
  ];
}
