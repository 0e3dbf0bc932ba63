import { ACCURACY } from "../tolerances";
import type { Assessment } from "./assess";
import type { Iterate } from "./iterate";

/** An iteration makes progress if it leaves at most this share of some error. */
const PROGRESS = 0.8;
/** A path is given up after this many iterations without progress, or after fewer if it has an answer to give. */
const PATIENCE = { empty: 12, answered: 2 };

/** Short of an optimum, the error's estimate is rough, and a bound keeps this many times that far from the point. */
const CAUTION = 10;

function boundFrom({ error, dualError, bound, doubt }: Assessment): number {
  if (error <= ACCURACY.accepted) return bound;
  return dualError <= ACCURACY.goal ? bound - CAUTION * doubt : -Infinity;
}

/** A vector from the best iterate of its kind so far. */
class Best {
  error = Infinity;
  vector: Float64Array | null = null;

  offer(error: number, vector: Float64Array, divisor: number): void {
    if (!(error < this.error)) return;
    this.error = error;
    this.vector ??= new Float64Array(vector.length);
    for (let at = 0; at < vector.length; at++) this.vector[at] = vector[at] / divisor;
  }
}

/** The best that the iterates of one solve have shown, in the standard form's units. */
export class Findings {
  readonly x = new Best();
  readonly z = new Best();
  readonly infeasibility = new Best();
  /** The cheapest point that is accurately feasible, by its cost. */
  readonly feasible = new Best();
  rayError = Infinity;
  /** The bound that comes with `x` and `z`, if their dual residual is small. */
  bound = -Infinity;
  #marks = [Infinity, Infinity, Infinity, Infinity];
  #idle = 0;

  /** Forgets how the last path went, and keeps what it found. */
  beginPath(): void {
    this.#marks.fill(Infinity);
    this.#idle = 0;
  }

  record({ x, z, tau }: Iterate, assessment: Assessment): void {
    const { error, primalError, objective, complementarity, infeasibilityError, rayError } = assessment;
    if (error < this.x.error) this.bound = boundFrom(assessment);
    this.x.offer(error, x, tau);
    this.z.offer(error, z, tau);
    if (primalError <= ACCURACY.accepted) this.feasible.offer(objective, x, tau);
    this.infeasibility.offer(infeasibilityError, z, 1);
    if (rayError < this.rayError) this.rayError = rayError;

    this.#idle++;
    [error, infeasibilityError, rayError, this.verdict === "undecided" ? complementarity : Infinity].forEach(
      (value, at) => {
        if (!(value < PROGRESS * this.#marks[at])) return;
        this.#marks[at] = value;
        this.#idle = 0;
      },
    );
  }

  get isFinal(): boolean {
    return (
      this.x.error <= ACCURACY.goal || Math.min(this.infeasibility.error, this.rayError) <= ACCURACY.certificateGoal
    );
  }

  get hasStalled(): boolean {
    return this.#idle >= (this.verdict === "undecided" ? PATIENCE.empty : PATIENCE.answered);
  }

  /** `ray` leaves open whether any point is feasible. */
  get verdict(): "optimal" | "infeasible" | "ray" | "undecided" {
    if (this.x.error <= ACCURACY.accepted) return "optimal";
    if (this.infeasibility.error <= ACCURACY.certificateAccepted) return "infeasible";
    return this.rayError <= ACCURACY.certificateAccepted ? "ray" : "undecided";
  }
}
