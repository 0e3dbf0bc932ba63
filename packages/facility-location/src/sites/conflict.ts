import { quote, type Run } from "@io/core-lp/kit";
import { allowsOnePlan, howBreaksLimits, type SiteLimits } from "./limits";

/** Why no set of sites keeps the limits, as a sentence. Gives nothing if some set does, or if the run must stop. */
export async function explainLimits(limits: SiteLimits, run: Run): Promise<string | undefined> {
  const { lower, upper, rowKeys, ids } = limits;
  const crossed = lower.findIndex((least, site) => least > upper[site]);
  if (crossed >= 0) return `\`open\` goes against the \`status\` of the site ${quote(ids[crossed])}.`;
  const clause = howBreaksLimits(limits, lower);
  if (!clause) return undefined;
  if (allowsOnePlan(limits)) return `The only plan that is allowed ${clause}.`;

  const solver = await run.open({ ...limits, costs: new Float64Array(lower.length) }, { repeated: true });
  async function conflicts(rows: readonly number[]): Promise<boolean> {
    const kept = new Set(rows);
    solver.setRowBounds(
      limits.rowLower.map((side, row) => (kept.has(row) ? side : -Infinity)),
      limits.rowUpper.map((side, row) => (kept.has(row) ? side : Infinity)),
    );
    return (await solver.solve()).status === "infeasible";
  }
  try {
    let rows = [...rowKeys.keys()];
    if (!(await conflicts(rows))) return undefined;
    for (const row of rowKeys.keys()) {
      const rest = rows.filter((other) => other !== row);
      if (await conflicts(rest)) rows = rest;
    }
    const keys = rows.map((row) => `\`${rowKeys[row]}\``).join(" together with ");
    const isForced = lower.some((least, site) => least === upper[site]);
    return `No set of sites meets ${keys}${isForced ? ", given those that are forced open or closed" : ""}.`;
  } finally {
    solver.close();
  }
}
