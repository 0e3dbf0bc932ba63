import type { Region } from "@io/core-lp/kit";

/** A decision that was taken, and the choices that there were. */
export interface Observation {
  /** Observations under the same conditions share this object. */
  readonly region: Region;
  /** In the region, and exactly on each bound and row that it nearly touched. */
  readonly point: Float64Array;
  readonly weight: number;
}
