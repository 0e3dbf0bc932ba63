import { badInput, keyPath, Run, relaxation } from "@io/core-lp/kit";
import type { AmbiguitySet } from "./set";

export const emptySupport = ({ key }: AmbiguitySet): Error =>
  badInput("no point meets the bounds and constraints, so the set holds no distribution", {
    key: keyPath(key, "support"),
  });

/** The same set, with each open end of a parameter closed where the support's constraints close it. */
export async function boundSupport(set: AmbiguitySet): Promise<AmbiguitySet> {
  const { support } = set;
  if (support.type === "finite" || support.region.rowLower.length === 0) return set;
  const { region } = support;
  const [lower, upper] = [region.lower.slice(), region.upper.slice()];
  // A solve that a limit cut short would make the support look open, so this run has none.
  const run = new Run({ seed: 0 });
  try {
    const solver = await run.open(relaxation({ ...region, costs: new Float64Array(lower.length) }));
    for (const [ends, sign] of [
      [lower, 1],
      [upper, -1],
    ] as const) {
      for (const [parameter, end] of ends.entries()) {
        if (Number.isFinite(end)) continue;
        solver.setCosts(new Float64Array(ends.length).with(parameter, sign));
        const { status, bound } = await solver.solve();
        if (status === "infeasible") throw emptySupport(set);
        ends[parameter] = sign * bound + 0;
      }
    }
  } finally {
    run.close();
  }
  return { ...set, support: { ...support, region: { ...region, lower, upper } } };
}
