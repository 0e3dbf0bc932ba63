import type { Term } from "@io/core-lp/kit";
import type { Cut } from "../cuts/tangents";

/** The row `unit · allowance >= cut`. */
export interface LazyRow {
  readonly allowance: readonly Term[];
  readonly cut: Cut;
  /** Hears of each solve in which the row has a price. */
  readonly owner?: { usedAt: number };
}

export interface Probe {
  /** The master's solution. */
  readonly point: Float64Array;
  /** The sites at which the rows are to be exact. */
  readonly open: Float64Array;
  /** Only at a plan must every broken row be found. */
  readonly isPlan: boolean;
  /** Away from a plan, a few rows from mean demands will do. By Jensen's inequality they are true. */
  readonly isRough: boolean;
  /** Money of this size does not matter. */
  readonly tolerance: number;
}

export type Separator = (probe: Probe) => Promise<readonly LazyRow[]>;

/** One part of the objective beside the fixed costs: its terms, and whatever keeps them true. */
export interface Part {
  readonly terms: readonly Term[];
  readonly separators: readonly Separator[];
}
