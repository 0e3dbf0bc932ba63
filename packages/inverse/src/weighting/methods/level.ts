import { sideBelow } from "../best-set";
import type { MasterSolution } from "../master";
import type { Fit } from "../pool";
import type { WeightMethod, WeightSearch } from "../search";
import { unitsFor } from "../units";
import { type Side, sideOfRay, WeightProgram } from "../weight-program";
import { Center } from "./center";

// The level method of Lemaréchal, Nemirovskii and Nesterov. It queries the weights nearest to the best ones at which
// the known rivals allow a loss of at most bound + DEPTH·(best − bound), and so stays where the rivals say much. When
// that finds no new rival, the master's minimizer is queried, which makes the method finite. No forward problem is
// solved while a guess still finds a new rival at either point.
//
// While a loss of 0 is possible, it queries the center of the weights that might give it. So the answer for consistent
// data ties no observation with a rival, unless every answer does.

const DEPTH = 0.3;
/** The projection may miss its level by this part of the gap, which saves most of its rounds. */
const LEEWAY = 0.05;

class Leveler<Decision> {
  /** The pieces that held the last projection back, which the next one will likely need. */
  #kept: Fit<Decision>[] = [];

  constructor(readonly search: WeightSearch<Decision>) {}

  async project(best: Fit<Decision>, { bound }: MasterSolution<Decision>): Promise<Float64Array | undefined> {
    const { pool, run, problem } = this.search;
    const gap = best.loss - bound;
    const fits = new Map<string, Fit<Decision>>();
    const sideAt = (fit: Fit<Decision>): Side => {
      const piece = pool.pieceAt(fit);
      const key = piece.gain.join();
      fits.set(key, fit);
      return sideBelow(key, piece, bound + DEPTH * gap);
    };
    const { weights: units } = unitsFor(problem.allowed, pool.spreads);
    const program = await WeightProgram.open(run, problem.allowed, units, best.weights);
    program.add([...pool.rays.map(sideOfRay), ...this.#kept.map(sideAt)]);
    const nearest = await program.solve((weights) => {
      const fit = pool.fitAt(weights);
      return fit.loss > bound + (DEPTH + LEEWAY) * gap ? [sideAt(fit)] : [];
    });
    this.#kept = program.binding.flatMap(({ key }) => fits.get(key) ?? []);
    program.close();
    return nearest;
  }
}

async function queryCenters<Decision>(search: WeightSearch<Decision>): Promise<void> {
  const center = new Center(search);
  for (;;) {
    const found = await center.find();
    if (found && search.guess(found.weights) && !search.run.mustStop()) continue;
    const answer = found && (await search.query(found.weights));
    if (answer?.fit && answer.fit.loss <= 0) search.accept(answer.fit);
    if (!answer?.isNews) return;
  }
}

export const level: WeightMethod = {
  summary:
    "Tries the weights nearest to the best so far that could lose much less. It centers an answer that loses nothing.",
  async search(search) {
    if (!(await search.begin())) return;
    const leveler = new Leveler(search);
    let wantsCenter = !search.problem.prior;
    await search.close(async (proof) => {
      if (wantsCenter && proof.bound === 0) {
        wantsCenter = false;
        await queryCenters(search);
        if (search.isClosed) return;
        await search.solveMaster();
      }
      if (search.guess((search.proof ?? proof).weights)) return;
      const weights = search.best && (await leveler.project(search.best, search.proof ?? proof));
      if (weights && search.guess(weights)) return;
      const answer = weights && (await search.query(weights));
      if (!answer?.isNews && !search.isClosed) await search.query((search.proof ?? proof).weights);
    });
    if (wantsCenter && search.isExact && search.proof?.bound === 0) await queryCenters(search);
  },
};
