// The size of the trust region (Kim, §5 and §6.1), in the master's units.

const RADIUS = { least: 1e-2, first: 0.1, wide: 1e4, most: 1e9 };
/** The shares of the predicted gain that make a step serious, and that let the region grow. */
const SHARE = { serious: 1e-4, growing: 0.5 };
/** An error of this many times the predicted gain shrinks the region at once. Lesser ones do if there are several. */
const LARGE_ERROR = 3;
const MOST_ERRORS = 4;
const WIDENING = 10;
/** A step of this share of the radius has reached the edge. */
const AT_EDGE = 0.999;

/** Whether a step is so long that the dual may rise without end. */
export const isFar = (step: number): boolean => step >= AT_EDGE * RADIUS.wide;

export class TrustRegion {
  radius = RADIUS.first;
  #errors = 0;

  /** Says whether the region could still grow. `utmost` lets it pass the size at which convergence is believed. */
  widen(utmost = false): boolean {
    const limit = utmost ? RADIUS.most : RADIUS.wide;
    if (this.radius >= limit) return false;
    this.radius = Math.min(limit, WIDENING * this.radius);
    return true;
  }

  /** Shrinks the region to a part of a step. Says whether it could still shrink. */
  shrink(step: number, factor: number = WIDENING): boolean {
    const before = this.radius;
    this.radius = Math.max(RADIUS.least, Math.min(before, step) / factor);
    this.#errors = 0;
    return this.radius < before;
  }

  /**
   * Says whether a step is serious, by (28), and resizes the region, by (29) and (31). `overestimate` is by how much
   * the step's cuts miss the dual at the center.
   */
  judge(step: number, predicted: number, gained: number, overestimate: number): boolean {
    if (gained >= SHARE.serious * predicted) {
      if (step >= AT_EDGE * this.radius && gained >= SHARE.growing * predicted) {
        this.radius = Math.min(RADIUS.most, 2 * this.radius);
      }
      this.#errors = 0;
      return true;
    }
    const error = (Math.min(1, step) * Math.max(-gained, overestimate)) / predicted;
    if (error > 0) this.#errors++;
    if (error > LARGE_ERROR || (error > 1 && this.#errors >= MOST_ERRORS))
      this.shrink(step, Math.min(error, LARGE_ERROR));
    return false;
  }
}
