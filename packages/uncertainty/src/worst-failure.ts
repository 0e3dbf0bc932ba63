import { TOLERANCES } from "@io/core-lp/kit";

// The worst probability of an event over a Wasserstein ball, given each sample's distance to that event. Moving the
// weight w over the distance d spends w·d of the radius, so the nearest weight goes first (Chen, Kuhn and Wiesemann,
// Theorem 1). A sample at an infinite distance cannot reach the event.

/** Weight that the worst distribution takes from a sample to the event. */
export interface Move {
  readonly sample: number;
  readonly weight: number;
}

export interface WorstFailure {
  readonly probability: number;
  /** The nearest first. Only the last may be a part of its sample. */
  readonly moves: readonly Move[];
}

/** Samples by their distances to an event. */
export class Nearness {
  readonly #order: number[] = [];

  constructor(
    readonly distances: Float64Array,
    readonly weights: Float64Array,
  ) {
    for (let sample = 0; sample < distances.length; sample++) {
      if (weights[sample] > 0 && distances[sample] < Infinity) this.#order.push(sample);
    }
    this.#order.sort((left, right) =>
      distances[left] < distances[right] ? -1 : Number(distances[left] > distances[right]),
    );
  }

  /** The most weight that a radius brings to the event. A sample at distance 0 is there already. */
  worstFailure(radius: number): WorstFailure {
    const moves: Move[] = [];
    let [probability, left] = [0, radius];
    for (const sample of this.#order) {
      const distance = this.distances[sample];
      if (distance > 0 && left <= TOLERANCES.arithmetic * radius) break;
      const weight = distance > 0 ? Math.min(this.weights[sample], left / distance) : this.weights[sample];
      moves.push({ sample, weight });
      probability += weight;
      left -= weight * distance;
    }
    return { probability: Math.min(1, probability), moves };
  }

  /** The least radius that brings the weight `risk` to the event, or infinity if none does. */
  radiusToFail(risk: number): number {
    let [radius, left] = [0, risk];
    for (const sample of this.#order) {
      const weight = Math.min(this.weights[sample], left);
      radius += weight * this.distances[sample];
      left -= weight;
      if (left <= TOLERANCES.arithmetic) return radius;
    }
    return Infinity;
  }
}
