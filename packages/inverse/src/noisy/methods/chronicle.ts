import { CUT_SHORT } from "../../polyhedra/cut-short";
import { type Estimate, nearestEstimates } from "../estimate/nearest";
import { findFirstCosts } from "../fits/first-costs";
import type { Fit } from "../fits/scene";
import { spanningOf } from "../fits/spans";
import { MOST_TIES, type Part } from "./parts";
import { type Fitter, type Listener, Standing, type Workshop } from "./standing";

/** Gives the estimates for the first so many experiments, and keeps the ties that it has found. It throws `CUT_SHORT`. */
export class Chronicle {
  /** Whether some part had too many tied fits to compare all. */
  hasMoreTies = false;
  /** By part, its tied fits. */
  readonly #ties = new WeakMap<Part, readonly Fit[]>();

  constructor(
    readonly shop: Workshop,
    readonly reference: Float64Array,
  ) {}

  /** The first experiments with a valid fit, if they have one. The start of a `whole` fit often is one. */
  async standingFor(
    length: number,
    listenerFor: (rank: number) => Listener,
    whole?: Fit,
  ): Promise<Standing | undefined> {
    const { scene, run } = this.shop;
    const members = Array.from({ length }, (_, member) => member);
    const { rank } = spanningOf(scene, members);
    if (rank === 0) return undefined;
    const standing = new Standing(members, rank, this.shop, listenerFor(rank));
    if (whole) await standing.offer(whole.slice(0, length));
    if (standing.best.length > 0) return standing;
    const costs = await findFirstCosts(scene, members, run);
    if (!costs) return undefined;
    await standing.tryCosts(costs);
    if (standing.best.length === 0) throw CUT_SHORT;
    return standing;
  }

  /** Phase 2. Under a wider gap the fit is not known to be best, and has no ties to speak of. */
  async estimatesOf(parts: readonly Part[], standing: Standing): Promise<Estimate[]> {
    const { shop, reference } = this;
    const fresh = shop.gap > 0 ? [] : parts.filter((part) => !this.#ties.has(part));
    const requests = fresh.map(({ fits: [start], bound, conflicts }) => ({
      ...standing.requestFor([], bound),
      start,
      conflicts,
      wantsTies: true,
    }));
    for (const [index, { fits, isFinished }] of (await shop.parts.map(requests)).entries()) {
      if (!isFinished) throw CUT_SHORT;
      if (fits.length > MOST_TIES) this.hasMoreTies = true;
      this.#ties.set(fresh[index], fits);
    }
    const ties = parts.map((part) => this.#ties.get(part) ?? part.fits);
    return nearestEstimates(ties, { ...shop, reference, rank: standing.rank });
  }

  /** The estimates after each experiment but the last. What is trivial changes with the rank, which voids the work so far. */
  async *recall(whole: Fit, fitterOf: (shop: Workshop) => Fitter): AsyncGenerator<Estimate[]> {
    const listenerFor = (rank: number): Listener => ({
      accepts: async (fit) => (await this.shop.judge.witnessOf(fit, rank)) !== undefined,
    });
    let current: { readonly rank: number; readonly fitter: Fitter } | undefined;
    for (let length = 1; length < whole.length; length++) {
      const standing = await this.standingFor(length, listenerFor, whole);
      if (standing && current?.rank !== standing.rank) current = { rank: standing.rank, fitter: fitterOf(this.shop) };
      yield standing && current ? await this.estimatesOf(await current.fitter(standing), standing) : [];
    }
  }
}
