import { type OffsetProgram, ProgramBuilder, programAt } from "@io/core-lp/kit";
import { type Atom, placeOf, type Weighted } from "@io/uncertainty";
import { addRecourseCopy } from "../stages/copies";
import type { Stages } from "../stages/stages";
import { lacksRecourse } from "./problem";

// The planner's reply to a known distribution (Delage and Saif, SP2): the plan of least expected cost,
//
//   min  c·x + Σₐ probabilityₐ · Q(x, ξₐ),     with Q(x, ξ) finite at each required point ξ.
//
// Each place has one copy of the recourse. No lottery beats the optimum against that distribution, so if the
// distribution lies in the set and the required points are reachable, it is a lower bound.

export type Place = Omit<Atom, "source">;

/** Without recourse, the program at the distribution's mean. It shares the first stage's rows. */
function atMean({ first, second, set }: Stages, atoms: readonly Weighted[]): OffsetProgram {
  const mean = new Float64Array(set.names.length);
  for (const { point, probability } of atoms) {
    for (let parameter = 0; parameter < mean.length; parameter++) mean[parameter] += probability * point[parameter];
  }
  const { costs, offset } = programAt(second, mean);
  return { ...first, costs: costs.map((cost, column) => cost + first.costs[column]), offset };
}

/** Its first columns are the plan's. */
export function replyProgram(stages: Stages, atoms: readonly Weighted[], required: readonly Place[]): OffsetProgram {
  if (lacksRecourse(stages)) return atMean(stages, atoms);
  const places = new Map<string, { point: Float64Array; weight: number }>();
  for (const atom of [...atoms, ...required.map((place) => ({ ...place, probability: 0 }))]) {
    const key = placeOf(atom);
    places.set(key, { point: atom.point, weight: atom.probability + (places.get(key)?.weight ?? 0) });
  }
  const builder = new ProgramBuilder(stages.first);
  const costs = stages.first.costs.slice();
  let offset = 0;
  for (const { point, weight } of places.values()) {
    const { constant, terms } = addRecourseCopy(builder, stages, point, weight);
    offset += weight * constant;
    for (const [column, cost] of terms) if (column < costs.length) costs[column] += weight * cost;
  }
  for (const [column, cost] of costs.entries()) builder.changeColumn(column, { cost });
  return { ...builder.build(), offset };
}
