import type { ProgramBuilder, Term } from "@io/core-lp/kit";
import { type Formulation, RISK_SCALE } from "../formulation";
import type { Curve } from "./curve";
import type { Level } from "./level";
import type { Menu } from "./menu";

// One of finitely many levels h[0] > ... > h[m], with the least risks α[0] <= ... <= α[m] (Zhang, section 3.2).
// The binary b[n] says that the level y reaches h[n].
//
//   α >= α[m] - Σ (α[n+1] - α[n])·b[n]     (12c)
//   y >= h[m] + (h[n] - h[m])·b[n]         (12b), with the constants of Remark 1
//   b[n] <= b[n+1]                         (13)
//   y >= h[m] + Σ (h[n] - h[n+1])·b[n]     (14)
//
// (13) and (14) imply (12b), so they replace it.

/** Adds the binaries and (12c). */
function addReached(builder: ProgramBuilder, level: Level, steps: Curve): number[] {
  const reached = steps.slice(1).map(() => builder.addColumn({ upper: 1, integer: true }));
  const saved = reached.map((column, n): Term => [column, RISK_SCALE * (steps[n + 1].floor - steps[n].floor)]);
  builder.addRow([[level.risk, RISK_SCALE], ...saved], RISK_SCALE * steps[reached.length].floor, Infinity);
  return reached;
}

export function stepsBigM(level: Level): Formulation {
  const { curve } = level;
  return {
    add(builder) {
      const lowest = curve[curve.length - 1].low;
      addReached(builder, level, curve).forEach((column, n) => {
        const rise: Term = [column, lowest - curve[n].low];
        builder.addRow([[level.column, 1], rise], lowest, Infinity);
      });
    },
  };
}

export function steps(level: Level): Menu {
  return {
    level,
    arcs: level.curve,
    add(builder) {
      const { arcs } = this;
      const reached = addReached(builder, level, arcs);
      for (let n = 1; n < reached.length; n++) {
        builder.add({ indices: [reached[n - 1], reached[n]], values: [-1, 1], lower: 0, upper: Infinity });
      }
      const rises = reached.map((column, n): Term => [column, arcs[n + 1].low - arcs[n].low]);
      builder.addRow([[level.column, 1], ...rises], arcs[reached.length].low, Infinity);
    },
  };
}
