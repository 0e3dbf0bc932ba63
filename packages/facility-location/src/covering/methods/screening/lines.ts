import { dot } from "@io/core-lp/kit";
import type { Coverage } from "../coverage";
import type { Frame, Tangents } from "../frame";

// The slope s of a line above a utility f is a price too: that of the cover Q. Its proximal step goes to the slope
// s + σ (q - Q) at the point q where that is also the slope of f. Where f is nearly straight, this is the tangent at Q.
// At a kink, or where f is steep, the line turns only a little at a time.

/** How much of itself a slope may change, if the cover is off by all the scenario's demand. */
const PACE = 0.2;
const HALVINGS = 12;

/** The new lines are mixtures of tangents, so they too lie above the utilities. */
export function turnedLines(
  { probabilities, baselines }: Coverage,
  { outlines }: Frame,
  lines: Tangents,
  covers: Float64Array,
  utmost: Float64Array,
): Tangents {
  const meanSlope = dot(probabilities, lines.slopes);
  const [constants, slopes] = [lines.constants.slice(), lines.slopes.slice()];
  outlines.forEach(({ value, slope }, scenario) => {
    let [low, high] = [baselines[scenario], utmost[scenario]];
    const step = (PACE * (Math.max(slopes[scenario], meanSlope) || slope(low))) / (high - low || 1);
    const wanted = (at: number): number => lines.slopes[scenario] + step * (at - covers[scenario]);
    for (let halving = 0; halving < HALVINGS; halving++) {
      const middle = (low + high) / 2;
      if (slope(middle) > wanted(middle)) low = middle;
      else high = middle;
    }
    const [steep, flat] = [slope(low), slope(high)];
    const share = steep > flat ? Math.min(1, Math.max(0, (wanted((low + high) / 2) - flat) / (steep - flat))) : 1;
    slopes[scenario] = share * steep + (1 - share) * flat;
    constants[scenario] = share * (value(low) - steep * low) + (1 - share) * (value(high) - flat * high);
  });
  return { constants, slopes };
}
