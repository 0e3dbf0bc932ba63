import type { Affine } from "@io/core-lp/kit";
import { ConicBuilder } from "../model/builder";
import { type Cone, type ConicProgram, mapExpressions } from "../model/program";

// If fixed columns hold a factor or a diagonal entry at 0, as a switch that is off does in `x² <= t·z`, the cone has
// no interior and its multiplier need not exist. The builder turns such a face into equalities and a smaller cone.

const ZERO: Affine = { constant: 0, terms: [] };
const EMPTY_CONE: Cone = { kind: "second-order", bound: ZERO, entries: [] };

/** The same program without such cones. Its rows and its other cones keep their positions, and new ones follow. */
export function withoutFlatCones(program: ConicProgram): ConicProgram {
  const { lower, upper, cones } = program;
  const vanishes = ({ constant, terms }: Affine): boolean =>
    terms.every((term) => lower[term[0]] === upper[term[0]]) &&
    terms.reduce((sum, term) => sum + term[1] * lower[term[0]], constant) === 0;
  const isFlat = (cone: Cone): boolean =>
    cone.kind === "rotated"
      ? vanishes(cone.first) || vanishes(cone.second)
      : cone.kind === "semidefinite" && cone.lowerTriangle.some((row, at) => vanishes(row[at]));
  if (!cones.some(isFlat)) return program;

  const builder = new ConicBuilder({ ...program, cones: cones.map((cone) => (isFlat(cone) ? EMPTY_CONE : cone)) });
  for (const flat of cones.filter(isFlat)) {
    const cone = mapExpressions(flat, (expression) => (vanishes(expression) ? ZERO : expression));
    if (cone.kind === "rotated") builder.addRotated(cone.first, cone.second, cone.entries);
    else if (cone.kind === "semidefinite") builder.addSemidefinite(cone.lowerTriangle);
  }
  return builder.build();
}
