import { dot, isSameVector } from "@io/core-lp/kit";
import { type Fit, type Piece, slopeOf } from "../pool";
import type { WeightMethod, WeightSearch } from "../search";

// The gap-gradient methods of Smith and Boutilier: Algorithms 1, 4 and 5. Each steps along the slope of the loss until
// a step stalls, or changes facet and finds no new rival. Then the master's minimizer is queried, which either ends the
// search or is where the steps go on (Propositions 3 and 4). A loss of 0 is no reason to stop, since it may be negative.

/** Where features differ much in size the steps crawl, so the master is asked this often in any case. */
const MOST_STEPS = 20;
/** On the unit simplex. Another set of weights scales it by its diameter. */
const FIRST_STEP = 0.1;
const MOMENTUM = 0.5;

interface Stepper<Decision> {
  /** `before` are the weights of the step before, or the same ones after the master has moved them. */
  next(from: Fit<Decision>, before: Float64Array): Promise<Float64Array | undefined>;
  /** Hears that the master has not ended the search. */
  shorten(): void;
}

async function walk<Decision>(
  search: WeightSearch<Decision>,
  start: Fit<Decision>,
  stepper: Stepper<Decision>,
): Promise<void> {
  let [current, before] = [start, start.weights];
  for (let step = 0; step < MOST_STEPS && !search.isClosed; step++) {
    const weights = await stepper.next(current, before);
    if (!weights || isSameVector(weights, current.weights)) return;
    const answer = await search.query(weights);
    if (!answer) return;
    if (!answer.fit) continue;
    const hasTurned = !isSameVector(search.pool.pieceAt(answer.fit).gain, search.pool.pieceAt(current).gain);
    if (hasTurned && !answer.isNews) return;
    [current, before] = [answer.fit, current.weights];
  }
}

async function descend<Decision>(search: WeightSearch<Decision>, stepper: Stepper<Decision>): Promise<void> {
  const start = await search.begin();
  if (!start) return;
  await walk(search, start, stepper);
  await search.close(async ({ weights }) => {
    const fit = (await search.query(weights))?.fit;
    stepper.shorten();
    if (fit) await walk(search, fit, stepper);
  });
}

/** For a relative loss, the gain's part along the plane on which the optimum stays the same (EC.3). */
function directionOf({ gain, optimum }: Piece): Float64Array {
  if (!optimum) return gain;
  const along = dot(gain, optimum) / dot(optimum, optimum);
  return gain.map((value, at) => value - along * optimum[at]);
}

function gradientStepper<Decision>(search: WeightSearch<Decision>, momentum: number): Stepper<Decision> {
  const { domain, pool, problem } = search;
  let size: number | undefined;
  return {
    async next(from, before) {
      const direction = directionOf(pool.pieceAt(from));
      const length = Math.sqrt(dot(direction, direction));
      if (length === 0) return undefined;
      const step = size ?? (FIRST_STEP * domain.diameter) / Math.SQRT2 / length;
      size = step;
      const moved = from.weights.map((weight, at) => weight - step * direction[at] + momentum * (weight - before[at]));
      // A relative loss is the same at every multiple of the weights, so the way back to the simplex is along their ray.
      const sum = moved.reduce((total, weight) => total + Math.max(0, weight), 0);
      const isRescaled = problem.loss === "relative" && problem.allowed.isNormalized && sum > 0;
      return domain.project(isRescaled ? moved.map((weight) => Math.max(0, weight) / sum) : moved);
    },
    shorten() {
      size &&= size / 2;
    },
  };
}

/** The paper's step has a minus where it needs a plus. */
function vertexStepper<Decision>({ domain, pool }: WeightSearch<Decision>): Stepper<Decision> {
  let steps = 0;
  return {
    async next(from) {
      const vertex = await domain.vertexFor(slopeOf(pool.pieceAt(from), from.weights));
      const part = 2 / (++steps + 2);
      return vertex && from.weights.map((weight, at) => weight + part * (vertex[at] - weight));
    },
    shorten() {
      steps++;
    },
  };
}

export const projectedGradient: WeightMethod = {
  summary: "Steps down the slope of the loss, and halves the step whenever the master has not ended the search.",
  search: (search) => descend(search, gradientStepper(search, 0)),
};

export const heavyBall: WeightMethod = {
  summary: "As `projected-gradient`, with momentum.",
  search: (search) => descend(search, gradientStepper(search, MOMENTUM)),
};

export const frankWolfe: WeightMethod = {
  summary: "Moves part of the way to the allowed weights that the slope favors, with the same test for the end.",
  search: (search) => descend(search, vertexStepper(search)),
};
