import { type Program, ProgramBuilder, type Term, TOLERANCES } from "@io/core-lp/kit";
import { type Answered, allowedBy } from "../measure";
import { inPlan } from "../payoff";
import type { AdversarialProblem } from "../problem";
import { addDigits, exclusionOf } from "./digits";

// The cheapest plan that no known distribution rules out. A distribution of the set, with a response at each atom a,
// gives every safe plan
//
//   f(x, ξₐ, yₐ) <= threshold + Mₐ·zₐ,     Σ probabilityₐ·zₐ <= risk,     z binary
//
// where Mₐ is the most that the payoff passes the threshold within the variables' ranges. To sit on the threshold is to
// reach it, which rows can say only where the payoff moves in whole steps. So the plan that failed is also excluded.

/** A plan that fails an entry of `chance`, and a distribution under which it does. */
export interface ChanceCut {
  readonly plan: Float64Array;
  readonly entry: number;
  readonly atoms: readonly Answered[];
}

/** Its first columns are the plan. The problem must have `ranges`. */
export function buildChanceMaster(problem: AdversarialProblem, cuts: readonly ChanceCut[]): Program {
  const { first, payoff, chance, ranges = new Map<number, readonly [number, number]>() } = problem;
  const builder = new ProgramBuilder(first);
  builder.addColumn({ lower: 1, upper: 1, cost: first.sign * first.constant });
  const numbers = [...ranges].map(([variable, [lower, upper]]) => addDigits(builder, variable, lower, upper));
  for (const { plan, entry, atoms } of cuts) {
    builder.add(exclusionOf(numbers, plan));
    const allowed: Term[] = [];
    for (const { point, response, probability, counts } of atoms) {
      if (!counts) continue;
      const { constant, terms } = inPlan(payoff, response, point);
      const room = chance[entry].threshold - constant;
      const isWhole = terms.every(([variable, value]) => first.integer[variable] && Number.isInteger(value));
      const limit = isWhole ? Math.ceil(room - TOLERANCES.arithmetic * Math.abs(constant)) - 1 : room;
      const most = terms.reduce(
        (sum, [variable, value]) => sum + value * (ranges.get(variable)?.[value > 0 ? 1 : 0] ?? 0),
        0,
      );
      if (most <= limit) continue;
      const passes = builder.addColumn({ upper: 1, integer: true });
      builder.addRow([...terms, [passes, limit - most]], -Infinity, limit);
      allowed.push([passes, probability]);
    }
    builder.addRow(allowed, -Infinity, allowedBy(chance[entry]));
  }
  return builder.build();
}
