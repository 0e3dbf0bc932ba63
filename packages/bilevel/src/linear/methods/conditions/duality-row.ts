import { type Program, type Row, type Run, rowFromTerms, type Term } from "@io/core-lp/kit";
import { rangesOver } from "../../ranges";
import type { Conditions } from "./formulation";

// At an optimum the follower's cost equals its dual's objective,  c·y = Σ side · multiplier − Σ πᵢ · (A·x)ᵢ.  With each
// (A·x)ᵢ at the end of its range that favors the dual, this is a linear row (Kleinert, Labbé, Plein and Schmidt, 2021).
// It ties the multipliers to the point, which they otherwise ignore until a pair is settled.

/** Gives nothing if some range lacks the end that it needs. `relaxed` holds the game's rows. */
export async function dualityRow(conditions: Conditions, relaxed: Program, run: Run): Promise<Row | undefined> {
  const { program, linked, dualityGap } = conditions;
  const ranges = await rangesOver(
    relaxed,
    linked.map(({ terms }) => terms),
    run,
  );
  const terms = linked.flatMap(({ multipliers }, row) =>
    multipliers.map((column): Term => {
      const [least, greatest] = ranges[row];
      // The multiplier of an equation has either sign, so no end favors it.
      if (program.lower[column] < 0 && program.upper[column] > 0) return [column, Infinity];
      return [column, program.lower[column] < 0 ? greatest : least];
    }),
  );
  return terms.every(([, end]) => Number.isFinite(end))
    ? rowFromTerms([...dualityGap, ...terms], -Infinity, 0)
    : undefined;
}
