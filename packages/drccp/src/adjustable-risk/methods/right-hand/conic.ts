import { columnOf, type Term } from "@io/core-lp/kit";
import { type Formulation, RISK_SCALE } from "../formulation";
import type { Level } from "./level";
import { addPairs } from "./pairs";

// Formulation (17) of Zhang, with its cone split as in (21). A pair's area is θ + d.
//
//   u = α - Σ P[j]·o,   w = y - Σ h[k]·o,   u·w >= τ²,   τ >= ‖(√θ, √d·o)‖
//
// The cuts are the polymatroid inequalities (22) of the second cone. Exactly one pair is chosen, so a single row
// implies them all, and the cone too:
//
//   τ >= Σ √(θ + d)·o

export const CONIC_NONZEROS = 3;

export function conic(level: Level, highest: number, withCuts: boolean): Formulation {
  return {
    add(builder) {
      const pairs = addPairs(builder, level, highest);
      const [width, depth, root] = [builder.addColumn(), builder.addColumn(), builder.addColumn()];
      const floors = pairs.map(({ chosen, floor }): Term => [chosen, RISK_SCALE * floor]);
      builder.addRow([[width, 1], [level.risk, -RISK_SCALE], ...floors], -Infinity, 0);
      const poles = pairs.map(({ chosen, pole }): Term => [chosen, pole]);
      builder.addRow([[depth, 1], [level.column, -1], ...poles], -Infinity, 0);
      builder.addRotated(columnOf(width), columnOf(depth), [columnOf(root)]);

      const rootOf = (area: number): number => Math.sqrt(RISK_SCALE * area);
      if (withCuts) {
        builder.addRow([[root, 1], ...pairs.map(({ chosen, area }): Term => [chosen, -rootOf(area)])], 0, Infinity);
      } else {
        const entries = pairs.map(({ chosen, area }) => columnOf(chosen, rootOf(area - level.radius)));
        builder.addSecondOrder(columnOf(root), [{ constant: rootOf(level.radius), terms: [] }, ...entries]);
      }
    },
  };
}
