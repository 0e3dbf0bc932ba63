import { dot } from "../base/numbers";
import { type UnitVector, UpdatableQr } from "./updatable-qr";

// The nearest point to a center within some halfspaces, by the dual active-set method of Goldfarb and Idnani (1983).
// It begins at the center and takes in one broken halfspace at a time, dropping those whose multiplier would turn
// negative. The distance only grows, so degeneracy cannot make it cycle, and new halfspaces cost only their own steps.

/** `normal · x >= side`. */
export interface Halfspace extends UnitVector {
  readonly side: number;
  /** A smaller violation counts as none. */
  readonly slack: number;
}

export type ProjectionStatus = "optimal" | "infeasible" | "stopped" | "failed";

/** A normal with less than this outside the span of the active ones is taken to lie in it. */
const DEPENDENT = 1e-11;
/** The relative error of a coordinate of the point. */
const ROUNDING = 1e-14;
/** By how much a combination of the active halfspaces may magnify that error. */
const DOUBT = 1000;
const STEPS_PER_HALFSPACE = 50;

function valueAt({ indices, values }: UnitVector, point: Float64Array): number {
  let sum = 0;
  for (let entry = 0; entry < values.length; entry++) sum += values[entry] * point[indices[entry]];
  return sum;
}

export class Projection {
  point: Float64Array;
  /** The multiplier of each active halfspace, in the order of the factors. */
  readonly active: { readonly halfspace: Halfspace; multiplier: number }[] = [];
  readonly #factors: UpdatableQr;

  constructor(point: Float64Array) {
    this.point = point;
    this.#factors = new UpdatableQr(point.length);
  }

  /** Begins from the halfspaces that were active last time, as far as they are still given. */
  project(center: Float64Array, halfspaces: readonly Halfspace[], shouldStop: () => boolean): ProjectionStatus {
    const given = new Set(halfspaces);
    for (let position = this.active.length - 1; position >= 0; position--) {
      if (!given.has(this.active[position].halfspace)) this.#drop(position);
    }
    this.#restart(center);
    const satisfied = new Set<Halfspace>();
    for (let step = 0; step <= STEPS_PER_HALFSPACE * halfspaces.length; step++) {
      if (shouldStop()) return "stopped";
      const noise = ROUNDING * Math.sqrt(dot(this.point, this.point));
      const broken = this.#mostBroken(halfspaces, satisfied, noise);
      if (!broken) {
        this.#settle();
        return "optimal";
      }
      const outcome = this.#takeIn(broken, DOUBT * noise);
      if (outcome === "infeasible") return outcome;
      if (outcome === "implied") satisfied.add(broken);
      else satisfied.clear();
    }
    return "failed";
  }

  #drop(position: number): void {
    this.active.splice(position, 1);
    this.#factors.remove(position);
  }

  /** Puts the point exactly on the active halfspaces' boundaries, and returns the move. */
  #settle(): Float64Array {
    const shortfalls = Float64Array.from(
      this.active,
      ({ halfspace }) => halfspace.side - valueAt(halfspace, this.point),
    );
    return this.#factors.shift(this.point, shortfalls);
  }

  /** Projects a center onto the active boundaries, dropping some until no multiplier is negative. */
  #restart(center: Float64Array): void {
    for (;;) {
      this.point = center.slice();
      const multipliers = this.#factors.coefficients(this.#settle());
      const worst = multipliers.reduce(
        (least, value, position) => (value < (multipliers[least] ?? 0) ? position : least),
        -1,
      );
      if (worst >= 0) this.#drop(worst);
      else {
        this.active.forEach((entry, position) => {
          entry.multiplier = multipliers[position];
        });
        this.#settle();
        return;
      }
    }
  }

  #mostBroken(
    halfspaces: readonly Halfspace[],
    satisfied: ReadonlySet<Halfspace>,
    noise: number,
  ): Halfspace | undefined {
    let worst: Halfspace | undefined;
    let largest = 0;
    for (const halfspace of halfspaces) {
      const violation = halfspace.side - valueAt(halfspace, this.point);
      if (violation > Math.max(largest, halfspace.slack + noise) && !satisfied.has(halfspace))
        [worst, largest] = [halfspace, violation];
    }
    return worst;
  }

  /** A halfspace is `implied` if the active ones hold the point on its boundary, up to `doubt`. */
  #takeIn(halfspace: Halfspace, doubt: number): "active" | "implied" | "infeasible" {
    for (let multiplier = 0; ; ) {
      const parts = this.#factors.decompose(halfspace);
      const exchange = this.#factors.coefficients(parts.within);
      const violation = halfspace.side - valueAt(halfspace, this.point);
      const isDependent = parts.restLength < DEPENDENT;
      if (isDependent && multiplier === 0 && violation <= doubt) return "implied";

      let [blocking, step] = [-1, isDependent ? Infinity : Math.max(0, violation) / parts.restLength ** 2];
      this.active.forEach((entry, position) => {
        const room = exchange[position] > DEPENDENT ? Math.max(0, entry.multiplier) / exchange[position] : Infinity;
        if (room < step) [blocking, step] = [position, room];
      });
      if (step === Infinity) return "infeasible";

      if (!isDependent) this.point = this.point.map((value, index) => value + step * parts.rest[index]);
      this.active.forEach((entry, position) => {
        entry.multiplier -= step * exchange[position];
      });
      multiplier += step;
      if (blocking < 0) {
        this.#factors.append(parts);
        this.active.push({ halfspace, multiplier });
        return "active";
      }
      this.#drop(blocking);
    }
  }
}
