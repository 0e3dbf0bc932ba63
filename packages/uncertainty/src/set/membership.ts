import { formatNumber, TOLERANCES } from "@io/core-lp/kit";
import { tableOf } from "../distinct";
import { howMomentsDiffer } from "../distribution";
import { howOutside } from "../support";
import { type AmbiguitySet, budgetOf, type Regime, transportCost, type Weighted } from "./set";

/**
 * How a distribution lies outside a regime of a set, as a clause, or nothing if it lies inside. This is arithmetic
 * alone. On a finite support, the caller has found each atom's scenario.
 */
export function howOutsideSet(set: AmbiguitySet, regime: Regime, atoms: readonly Weighted[]): string | undefined {
  const { support, names, ball } = set;
  const left = set.weights.slice();
  let spent = 0;
  for (const [index, atom] of atoms.entries()) {
    if (!(atom.probability >= 0)) return `gives atom ${index + 1} a negative probability`;
    const clause = support.type === "convex" ? howOutside(support, names, atom.point) : undefined;
    if (clause) return `has an atom that ${clause}`;
    left[atom.source] -= atom.probability;
    spent += atom.probability * transportCost(set, atom);
  }
  const uneven = left.findIndex(
    (weight, source) => !(Math.abs(weight) <= TOLERANCES.feasibility * set.weights[source] + TOLERANCES.noise),
  );
  if (uneven >= 0) {
    const [given, wanted] = [set.weights[uneven] - left[uneven], set.weights[uneven]].map((value) =>
      formatNumber(value, 10),
    );
    return `has the probability ${given} ${ball ? `from sample ${ball.samples.rows[uneven]}` : "in all"}, and not ${wanted}`;
  }
  if (ball && spent > budgetOf(set) * (1 + TOLERANCES.feasibility) + TOLERANCES.arithmetic) {
    return `lies ${formatNumber(spent ** (1 / ball.order), 10)} from the samples, which is more than the radius`;
  }
  const weights = Float64Array.from(atoms, ({ probability }) => probability);
  return howMomentsDiffer(regime, {
    ...tableOf(
      names,
      atoms.map(({ point }) => point),
    ),
    weights,
  });
}
