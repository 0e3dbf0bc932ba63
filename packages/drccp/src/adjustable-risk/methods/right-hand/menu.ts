import type { Formulation } from "../formulation";
import type { Curve } from "./curve";
import type { Level } from "./level";

/** A formulation that chooses one arc of a curve, and whose relaxation is therefore the curve's convex envelope. */
export interface Menu extends Formulation {
  readonly level: Level;
  /** The arcs that may still be chosen. The search drops those that cannot beat the best plan. */
  arcs: Curve;
  /** Hears the risk that a unit of level is worth in the relaxation. */
  expectSlope?(slope: number): void;
}

export const isMenu = (formulation: Formulation): formulation is Menu => "arcs" in formulation;
