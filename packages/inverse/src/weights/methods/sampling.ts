import { type Box, findViolation } from "@io/core-lp/kit";
import { regionOf } from "../../restrictions/allowed-weights";
import { predict } from "../../weighting/predictions";
import type { WeightsProblem } from "../problem";
import { heuristically, type Search } from "./run";

// The baselines UPA and RPA of Kitaoka's Appendix A. They try points of a grid, or random ones, and keep the weights of
// least prediction loss. The points cover the simplex above the lower bounds, or the box if the weights need not sum to
// 1. One that other restrictions rule out moves to the nearest allowed weights.

/** How many random points may be thrown away before one is moved instead. */
const MOST_REJECTIONS = 100;

type Points = (problem: WeightsProblem, box: Box, search: Search) => Iterable<Float64Array>;

/** A point of the unit simplex or the unit cube, as weights. */
function placed({ allowed }: WeightsProblem, { lower, upper }: Box, shares: readonly number[]): Float64Array {
  const spare = shares.reduce((rest, _, at) => rest - lower[at], 1);
  return lower.map((least, at) => least + (shares[at] ?? 0) * (allowed.isNormalized ? spare : upper[at] - least));
}

/** The ways to deal a total out to some places. */
function* deals(total: number, places: number): Generator<number[]> {
  const counts = Array.from({ length: places }, (_, at) => (at === 0 ? total : 0));
  for (;;) {
    yield [...counts];
    const first = counts.findIndex(Boolean);
    if (first < 0 || first === places - 1) return;
    const taken = counts[first];
    counts[first] = 0;
    counts[0] = taken - 1;
    counts[first + 1]++;
  }
}

/** The finest grid that has no more points than may be tried. */
const gridPoints: Points = function* (problem, box) {
  const { allowed, maxIterations } = problem;
  const width = allowed.names.length;
  if (allowed.isNormalized) {
    let total = 0;
    for (let size = width; width > 1 && size <= maxIterations; size = (size * (total + width)) / (total + 1)) total++;
    for (const counts of deals(total, width))
      yield placed(
        problem,
        box,
        counts.map((count) => (2 * count + 1) / (2 * total + width)),
      );
    return;
  }
  let cells = 1;
  while ((cells + 1) ** width <= maxIterations) cells++;
  for (let index = 0; index < cells ** width; index++)
    yield placed(
      problem,
      box,
      allowed.names.map((_, at) => ((Math.floor(index / cells ** at) % cells) + 0.5) / cells),
    );
};

const randomPoints: Points = function* (problem, box, { run }) {
  const { names, isNormalized } = problem.allowed;
  const region = regionOf(problem.allowed);
  function draw(): Float64Array {
    const draws = names.map(() => (isNormalized ? -Math.log(1 - run.random.uniform()) : run.random.uniform()));
    const sum = isNormalized ? draws.reduce((total, each) => total + each) : 1;
    return placed(
      problem,
      box,
      draws.map((each) => each / sum),
    );
  }
  for (let index = 0; index < problem.maxIterations; index++) {
    let point = draw();
    for (let tries = 0; tries < MOST_REJECTIONS && findViolation(region, point); tries++) point = draw();
    yield point;
  }
};

const trying =
  (points: Points) =>
  async (search: Search, problem: WeightsProblem): Promise<boolean> => {
    const { box } = problem.allowed;
    let least = Infinity;
    for (const point of box ? points(problem, box, search) : []) {
      const fit = await search.consultNear(point);
      if (!fit) return false;
      search.run.iterations++;
      const { loss } = predict(search.pool, fit.weights);
      if (loss < least) search.accept(fit);
      least = Math.min(least, loss);
      if (least === 0) break;
    }
    return true;
  };

export const grid = heuristically(
  "A baseline: tries an even grid of weights, and keeps those that predict best.",
  trying(gridPoints),
);

export const random = heuristically(
  "A baseline: tries random weights, and keeps those that predict best.",
  trying(randomPoints),
);
