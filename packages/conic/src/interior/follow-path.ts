import { assess } from "./assess";
import { Findings } from "./findings";
import type { Stepper } from "./stepper";

/** How one attempt follows the central path. */
interface Strategy {
  /** How far the diagonal of the Newton system is moved from zero. */
  readonly shift: number;
  /** The share of the way to the boundary that a step takes. */
  readonly reach: number;
  readonly leastCentering: number;
}

/** An attempt that ends undecided is followed by a more careful one. */
const STRATEGIES: readonly Strategy[] = [
  { shift: 1e-10, reach: 0.99, leastCentering: 0 },
  { shift: 1e-8, reach: 0.9, leastCentering: 0.1 },
  { shift: 1e-13, reach: 0.8, leastCentering: 0.2 },
];

const MOST_ITERATIONS = 150;
/** After a shorter predicted step, the curvature that it met is mostly not believed. */
const POOR_PREDICTION = 0.1;
const SHORTEST_STEP = 1e-6;

/** Work that yields between iterations, so that its caller can pause there. */
export type Pausable<Outcome> = Generator<void, Outcome>;

/** Takes one step of Mehrotra's predictor-corrector method, if one can be found. */
function advance(stepper: Stepper, { shift, reach, leastCentering }: Strategy, mustStop: () => boolean): boolean {
  if (!stepper.rescale() || !stepper.factor(shift, mustStop)) return false;
  const predicted = stepper.predict();
  const centering = Math.max((1 - predicted) ** 3, leastCentering);
  const step = reach * stepper.correct(centering, predicted < POOR_PREDICTION ? predicted : 1, 1 / reach);
  if (!(step > SHORTEST_STEP)) return false;
  stepper.move(step);
  return true;
}

/** Follows the central path of the embedding until it shows an optimum or a certificate, or can go no further. */
export function* followPath(stepper: Stepper, goal: number, mustStop: () => boolean): Pausable<Findings> {
  const { point } = stepper;
  const findings = new Findings(goal);
  for (const strategy of STRATEGIES) {
    stepper.start();
    findings.beginPath();
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      point.updateResiduals();
      findings.record(point, assess(point));
      if (findings.isFinal || findings.hasStalled) break;
      yield;
      if (mustStop() || !advance(stepper, strategy, mustStop)) break;
    }
    if (findings.verdict !== "undecided" || mustStop()) break;
  }
  return findings;
}
