import { neighborsOf } from "../fits/forward";
import { type Fit, type Placement, placeAt, tieAt } from "../fits/scene";
import type { Standing, Workshop } from "./standing";

// A local search on the best fit, for the case that a limit comes before the proof. One experiment steps along an edge to
// a vertex of less loss. Those that then conflict with it follow the new costs, and the step stands if the sum has fallen.

/** A step that upsets more experiments than this is given up. */
const MOST_UPSET = 8;
/** So many steps are tried in all. */
const MOST_STEPS = 600;

function betterNeighbors({ scene, judge }: Workshop, from: Placement): Placement[] {
  const { experiment, points, loss } = from;
  return neighborsOf(scene.experiments[experiment].polyhedron, points[0], judge.coneOf(from).edges)
    .map((vertex) => placeAt(scene, experiment, [vertex]))
    .filter((neighbor) => neighbor.loss < loss - tieAt(loss))
    .sort((one, other) => one.loss - other.loss);
}

async function tryStep(standing: Standing, { judge }: Workshop, step: Placement): Promise<void> {
  let kept: Fit = standing.best.with(step.experiment, step);
  while (kept.length >= standing.best.length - MOST_UPSET) {
    const { witness, atFault } = await judge.faultsOf(kept, standing.rank);
    if (witness) return void (await standing.tryCosts(witness, kept));
    const upset = atFault.filter((placement) => placement !== step);
    if (upset.length === 0) return;
    kept = kept.filter((placement) => !upset.includes(placement));
  }
}

/** Improves the best fit until no step does. It throws `CUT_SHORT`. */
export async function polish(standing: Standing, shop: Workshop): Promise<void> {
  let steps = 0;
  for (let before: Fit = []; before !== standing.best; ) {
    before = standing.best;
    for (const { experiment } of before.toSorted((one, other) => other.loss - one.loss)) {
      const from = standing.best[experiment];
      for (const step of betterNeighbors(shop, from)) {
        if (++steps > MOST_STEPS) return;
        await tryStep(standing, shop, step);
        if (standing.best[experiment] !== from) break;
      }
    }
  }
}
