import { ACCURACY } from "../tolerances";
import type { Assessment } from "./assess";
import type { Iterate } from "./iterate";

/** An iteration makes progress if it leaves at most this share of some error. */
const PROGRESS = 0.8;
/** A path is given up after this many iterations without progress, or after fewer if it has an answer to give. */
const PATIENCE = { empty: 12, answered: 2 };

/** A smaller μ is no progress. */
const END_OF_PATH = Number.EPSILON ** 2;

/** Short of an optimum, the error's estimate is rough, and a bound keeps this many times that far from the point. */
const CAUTION = 10;

function boundFrom({ error, dualError, bound, doubt }: Assessment): number {
  if (error <= ACCURACY.accepted) return bound;
  return dualError <= ACCURACY.goal ? bound - CAUTION * doubt : -Infinity;
}

/** A vector from the best iterate of its kind so far. */
class Best {
  score = Infinity;
  vector: Float64Array | null = null;

  offer(score: number, vector: Float64Array, divisor: number): void {
    if (!(score < this.score)) return;
    this.score = score;
    this.vector ??= new Float64Array(vector.length);
    const own = this.vector;
    for (let at = 0; at < vector.length; at++) own[at] = vector[at] / divisor;
  }
}

/** The best that the iterates of one solve have shown, in the standard form's units. */
export class Findings {
  /** The iterate nearest to an optimum. Among those that are accepted, the strict error decides. */
  readonly x = new Best();
  readonly z = new Best();
  readonly infeasibility = new Best();
  /** The cheapest point that is accurately feasible. */
  readonly feasible = new Best();
  /** The bound that comes with `x` and `z`, if their dual residual is small. */
  bound = -Infinity;
  readonly #goal: number;
  #isAccepted = false;
  #rayError = Infinity;
  /** Where each measure of progress last stood. */
  #marks: number[] = [];
  #idle = 0;

  constructor(goal: number) {
    this.#goal = goal;
  }

  /** Forgets how the last path went, and keeps what it found. */
  beginPath(): void {
    this.#marks = [];
    this.#idle = 0;
  }

  record({ x, z, tau, kappa }: Iterate, assessment: Assessment): void {
    const { error, strictError, primalError, objective, complementarity, infeasibilityError, rayError } = assessment;
    if (error <= ACCURACY.accepted && !this.#isAccepted) {
      this.#isAccepted = true;
      this.x.score = this.z.score = Infinity;
    }
    const score = !this.#isAccepted ? error : error <= ACCURACY.accepted ? strictError : Infinity;
    if (score < this.x.score) this.bound = boundFrom(assessment);
    this.x.offer(score, x, tau);
    this.z.offer(score, z, tau);
    // On the way to a proof of infeasibility, x / τ can grow until its terms dwarf any violation.
    if (primalError <= ACCURACY.accepted && kappa < tau) this.feasible.offer(objective, x, tau);
    this.infeasibility.offer(infeasibilityError, z, 1);
    if (rayError < this.#rayError) this.#rayError = rayError;

    const path = this.verdict === "undecided" ? Math.max(complementarity, END_OF_PATH) : Infinity;
    this.#idle++;
    [strictError, infeasibilityError, rayError, path].forEach((value, at) => {
      if (!(value < PROGRESS * (this.#marks[at] ?? Infinity))) return;
      this.#marks[at] = value;
      this.#idle = 0;
    });
  }

  get isFinal(): boolean {
    if (this.#isAccepted) return this.x.score <= this.#goal;
    return Math.min(this.infeasibility.score, this.#rayError) <= ACCURACY.certificateGoal;
  }

  get hasStalled(): boolean {
    return this.#idle >= (this.verdict === "undecided" ? PATIENCE.empty : PATIENCE.answered);
  }

  /** `ray` leaves open whether any point is feasible. */
  get verdict(): "optimal" | "infeasible" | "ray" | "undecided" {
    if (this.#isAccepted) return "optimal";
    if (this.infeasibility.score <= ACCURACY.certificateAccepted) return "infeasible";
    return this.#rayError <= ACCURACY.certificateAccepted ? "ray" : "undecided";
  }
}
