import { dot, type Run } from "@io/core-lp/kit";
import { type Cover, distanceOf, possibleDepths } from "./cover";
import { Draft } from "./draft";

/** The most sites that one step of the search takes out, and how far it shakes the greedy choice. */
const SHAKE = { sites: 4, noise: 0.3 };
/** The search ends after this many steps for each site without a better plan, or this many entries of work. */
const PATIENCE = { stepsPerSite: 5, work: 3e7 };

/** Makes plans safe by choosing sites greedily, and cheaper by giving up those that are not needed. */
export class Greedy {
  readonly #cover: Cover;
  readonly #run: Run;
  readonly #draft: Draft;
  readonly #leastDepth: number;
  /** The sites that cost something, the dearest first. */
  readonly #dearest: number[];

  constructor(cover: Cover, run: Run) {
    const { costs } = cover;
    this.#cover = cover;
    this.#run = run;
    this.#draft = new Draft(cover);
    this.#leastDepth = possibleDepths(cover)[0] ?? this.#draft.unreachable;
    this.#dearest = [...costs.keys()].filter((site) => costs[site] > 0).sort((a, b) => costs[b] - costs[a]);
  }

  isSafe(plan: Uint8Array): boolean {
    this.#draft.load(plan);
    return this.#draft.assess().isSafe;
  }

  /** A safe plan made from any plan, unless the run ends first. The `shunned` sites come back only if they must. */
  repair(plan: Uint8Array, shunned: readonly number[] = []): Uint8Array | undefined {
    const draft = this.#draft;
    draft.load(plan.map((chosen, site) => (this.#cover.costs[site] > 0 ? chosen : 1)));
    for (let state = draft.assess(); !state.isSafe; state = draft.assess()) {
      const site = this.#mostUseful(Math.max(this.#leastDepth, state.depth + 1), shunned);
      if (site === undefined || this.#run.mustStop()) return undefined;
      draft.set(site, 1);
    }
    for (const site of this.#dearest) {
      if (!draft.chosen[site] || this.#run.mustStop()) continue;
      draft.set(site, 0);
      if (!draft.assess().isSafe) draft.set(site, 1);
    }
    return draft.chosen.slice();
  }

  /** The site that, for its cost, does most for the rows whose margins are below a depth. */
  #mostUseful(depth: number, shunned: readonly number[]): number | undefined {
    const [cover, draft] = [this.#cover, this.#draft];
    const { costs, weights, customerCount } = cover;
    const { starts, indices } = cover.rows;
    const gains = new Float64Array(costs.length);
    for (let row = 0; row < draft.margins.length; row++) {
      const margin = draft.margins[row];
      if (margin >= depth || !draft.canFail(row % customerCount)) continue;
      const shortfall = distanceOf(cover, depth) - distanceOf(cover, Math.max(0, margin));
      const gain = weights[Math.floor(row / customerCount)] * shortfall;
      for (let entry = starts[row]; entry < starts[row + 1]; entry++) gains[indices[entry]] += gain;
      draft.work += starts[row + 1] - starts[row];
    }
    const noise = shunned.length > 0 ? SHAKE.noise : 0;
    let [best, bestScore]: [number | undefined, number] = [undefined, 0];
    for (const site of this.#dearest) {
      if (draft.chosen[site] || (best !== undefined && shunned.includes(site))) continue;
      const score = shunned.includes(site) ? 0 : (gains[site] / costs[site]) * (1 + noise * this.#run.random.uniform());
      if (score >= bestScore) [best, bestScore] = [site, score];
    }
    return best;
  }

  /** Takes a few sites out of a safe plan and repairs it, again and again. `hear` gets each plan that is no dearer. */
  async improve(start: Uint8Array, hear: (plan: Uint8Array) => void): Promise<void> {
    const [{ costs }, run, draft] = [this.#cover, this.#run, this.#draft];
    let plan = start;
    let [idle, workAtBest] = [0, draft.work];
    while (idle++ < PATIENCE.stepsPerSite * costs.length && draft.work - workAtBest < PATIENCE.work) {
      await run.pause();
      const paid = this.#dearest.filter((site) => plan[site]);
      if (paid.length === 0 || run.mustStop()) return;
      const picks = run.random.sample(paid.length, run.random.integer(1, Math.min(SHAKE.sites, paid.length)));
      const out = Array.from(picks, (pick) => paid[pick]);
      const rest = plan.map((chosen, site) => (out.includes(site) ? 0 : chosen));
      const next = this.repair(rest, out);
      if (!next || dot(costs, next) > dot(costs, plan)) continue;
      if (dot(costs, next) < dot(costs, plan)) [idle, workAtBest] = [0, draft.work];
      plan = next;
      hear(plan);
    }
  }
}
