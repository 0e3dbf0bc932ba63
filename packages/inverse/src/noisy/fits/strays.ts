import { normOf } from "@io/core-lp/kit";
import type { Fit, Placement, Scene } from "./scene";

/** A stray's loss for each reading is over so many times the median, and over this share of a median decision's size. */
const STRAY = { ofLoss: 4, ofSize: 0.1 };
/** With fewer experiments, nothing is usual. */
const FEWEST_EXPERIMENTS = 5;

const medianOf = (values: readonly number[]): number => Float64Array.from(values).sort()[values.length >> 1];

/** The placements that lie far from their readings, as a wrong row of the table does. The farthest comes first. */
export function straysOf({ experiments, norm }: Scene, fit: Fit): Placement[] {
  if (fit.length < FEWEST_EXPERIMENTS) return [];
  const missOf = ({ experiment, loss }: Placement): number => loss / experiments[experiment].readings.length;
  const size = medianOf(fit.map(({ experiment }) => normOf(norm, experiments[experiment].readings[0])));
  const most = Math.max(STRAY.ofLoss * medianOf(fit.map(missOf)), STRAY.ofSize * size);
  return fit.filter((placement) => missOf(placement) > most).sort((one, other) => missOf(other) - missOf(one));
}
