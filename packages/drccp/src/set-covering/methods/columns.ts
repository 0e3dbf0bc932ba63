import type { ProgramBuilder } from "@io/core-lp/kit";
import { type Cover, sumOver } from "./cover";

/** Adds the sites as the first columns. One that costs nothing is always chosen, since choosing never hurts. */
export function addSites(builder: ProgramBuilder, { costs }: Cover): void {
  for (const cost of costs) builder.addColumn({ cost, lower: cost > 0 ? 0 : 1, upper: 1, integer: true });
}

/**
 * Adds binaries that may be 1 only if an exemption holds, and returns each customer's. Customers with the same sites
 * share a ladder of them, as in §4 of Shen and Jiang. Not all may be 1, since those plans are searched apart.
 */
export function addExemptions(builder: ProgramBuilder, { exemptions }: Cover): number[] {
  const groups = new Map<string, number[]>();
  exemptions.forEach(({ sites }, customer) => {
    const key = sites.toSorted((a, b) => a - b).join();
    const group = groups.get(key);
    if (group) group.push(customer);
    else groups.set(key, [customer]);
  });
  const columns: number[] = [];
  const tops = [...groups.values()].map((group) => {
    const terms = sumOver(exemptions[group[0]].sites);
    let [column, reached] = [-1, 0];
    for (const customer of group.sort((a, b) => exemptions[a].needed - exemptions[b].needed)) {
      const { needed } = exemptions[customer];
      if (needed > reached) {
        column = builder.addColumn({ upper: 1, integer: true });
        if (reached > 0)
          builder.addRow(
            [
              [column, 1],
              [column - 1, -1],
            ],
            -Infinity,
            0,
          );
        terms.push([column, reached - needed]);
        reached = needed;
      }
      columns[customer] = column;
    }
    builder.addRow(terms, 0, Infinity);
    return column;
  });
  if (tops.length > 0) builder.addRow(sumOver(tops), -Infinity, tops.length - 1);
  return columns;
}
