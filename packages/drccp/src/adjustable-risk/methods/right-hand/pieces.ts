import { type ProgramBuilder, type Term, TOLERANCES } from "@io/core-lp/kit";
import { RISK_RESOLUTION, RISK_SCALE } from "../formulation";
import { type Arc, arcAtLevel, type Curve, cheapestLevel, isStep, riskOn, SLOPES, slopeOn } from "./curve";
import type { Level } from "./level";
import type { Menu } from "./menu";

// Only the pairs (j, k) that the curve W passes through, at most 2·ᾱ·N + 1 arcs. Each has a binary o, and its own
// copies of the level and the risk: u, the rise above its low end, and v, the risk above that of its high end.
//
//   Σ o = 1,   y >= Σ (low·o + u),   α >= Σ (W(high)·o + v),   0 <= u <= (high - low)·o,   v >= 0
//   v >= (W(t) - W(high))·o + W'(t)·(u - (t - low)·o)   for some levels t of the arc
//
// An arc is convex, so its tangents lie below it, and more are added wherever α < W(y). The top arc has no high end
// and needs none: a rise on it saves no risk unless it is chosen.

/** Tangents come in groups, with these multiples of one slope, so that a point cannot slip to just beside one. */
const NEIGHBORS = [1, ...[1, 2, 3, 4, 5].flatMap((power) => [1 + 4 ** -power, 1 / (1 + 4 ** -power)])];

/** Where the top arc starts with tangents, as multiples of its low end's distance from the pole. */
const FAR_LEVELS = [2, 4, 16, 64];

/** The error of a tangent is the square of the difference in slopes, so nearer slopes than this add nothing. */
const SAME_SLOPE = Math.sqrt(TOLERANCES.noise);

class Pieces implements Menu {
  arcs: Curve;
  /** Every arc that has one of these slopes somewhere gets its tangent there. */
  readonly #slopes: number[] = [];

  constructor(readonly level: Level) {
    this.arcs = level.curve;
  }

  #tangentSlopes(arc: Arc): Set<number> {
    const { low, high, pole } = arc;
    const far = high < Infinity ? [] : FAR_LEVELS.map((factor) => slopeOn(arc, pole + factor * (low - pole)));
    const [steepest, flattest] = [slopeOn(arc, low), slopeOn(arc, high)];
    const slopes = [
      steepest,
      flattest,
      ...far,
      ...this.#slopes.filter((slope) => flattest < slope && slope < steepest),
    ];
    return new Set(slopes.filter((slope) => slope >= SLOPES.least).map((slope) => Math.min(slope, SLOPES.most)));
  }

  add(builder: ProgramBuilder): void {
    const choice: Term[] = [];
    const level: Term[] = [[this.level.column, 1]];
    const risk: Term[] = [[this.level.risk, RISK_SCALE]];
    for (const arc of this.arcs) {
      const { low, high } = arc;
      const chosen = builder.addColumn({ upper: 1, integer: this.arcs.length > 1 });
      const least = riskOn(arc, high);
      choice.push([chosen, 1]);
      level.push([chosen, -low]);
      risk.push([chosen, -RISK_SCALE * least]);
      if (isStep(arc)) continue;
      const rise = builder.addColumn({ upper: high - low });
      const extra = builder.addColumn({ upper: RISK_SCALE * (this.level.most - least + RISK_RESOLUTION) });
      level.push([rise, -1]);
      risk.push([extra, -1]);
      if (high < Infinity)
        builder.add({ indices: [rise, chosen], values: [1, low - high], lower: -Infinity, upper: 0 });
      for (const slope of this.#tangentSlopes(arc)) {
        const at = cheapestLevel(arc, slope);
        const height = riskOn(arc, at) - least + slope * (at - low);
        // A tangent this flat and this low bounds nothing that matters, and can stall the engine.
        if (slope < TOLERANCES.noise && height < TOLERANCES.feasibility) continue;
        const values = [1, RISK_SCALE * slope, -RISK_SCALE * height];
        builder.add({ indices: [extra, rise, chosen], values, lower: 0, upper: Infinity });
      }
    }
    builder.addRow(choice, 1, 1);
    builder.addRow(level, 0, Infinity);
    builder.addRow(risk, 0, Infinity);
  }

  #isNew(slope: number): boolean {
    return slope >= SLOPES.least && this.#slopes.every((known) => Math.abs(known - slope) > SAME_SLOPE * slope);
  }

  expectSlope(slope: number): void {
    this.#slopes.push(...NEIGHBORS.map((factor) => factor * slope).filter((each) => this.#isNew(each)));
  }

  refine(point: Float64Array): boolean {
    const at = point[this.level.column];
    const arc = arcAtLevel(this.level.curve, at);
    const slope = Math.min(SLOPES.most, slopeOn(arc, Math.max(at, arc.low)));
    if (!this.#isNew(slope)) return false;
    this.expectSlope(slope);
    return true;
  }
}

export const pieces = (level: Level): Menu => new Pieces(level);
