import { dot } from "@io/core-lp/kit";

/** The feasible points of one region that are known so far. Costs change little between rounds, so they stay good. */
export class PointPool {
  readonly #points = new Map<number, Float64Array>();
  readonly #fingerprint: Float64Array;

  constructor(
    columns: number,
    readonly capacity: number,
  ) {
    // Two points that shared a fingerprint would only cost the pool one of them.
    this.#fingerprint = Float64Array.from({ length: columns }, (_, column) => Math.sin(1 + column * column));
  }

  has(point: Float64Array): boolean {
    return this.#points.has(dot(this.#fingerprint, point));
  }

  add(point: Float64Array): void {
    this.#points.set(dot(this.#fingerprint, point), point);
  }

  /** The points from the cheapest up. A pool that is over its capacity forgets the dearest. */
  rank(costs: Float64Array): Float64Array[] {
    const ranked = Array.from(this.#points, ([key, point]) => ({ key, point, cost: dot(costs, point) }));
    ranked.sort((a, b) => a.cost - b.cost);
    for (const { key } of ranked.splice(this.capacity)) this.#points.delete(key);
    return ranked.map(({ point }) => point);
  }
}
