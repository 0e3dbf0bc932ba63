import { findViolation, fixIntegers, type SparseMatrix, TOLERANCES } from "@io/core-lp/kit";
import { Descent } from "../../../forward/descent";
import type { Challenge, ForwardSolver, Search } from "../../../forward/forward-solver";
import { Position } from "../../../forward/position";
import type { Rival } from "../../../forward/rival";
import type { Observation } from "../../../observations/observation";
import type { PointPool } from "./point-pool";
import { Splitter } from "./split";
import { Walk } from "./walk";

/** How many of the pool's cheapest points each search begins from. */
const CHEAPEST = { recalled: 50, completed: 10, descended: 30, crossed: 5 };
/** The numbers that the rivals of one search may hold, which keeps a wide model's master within memory. */
const MOST_RIVAL_VALUES = 1_000_000;
const FEWEST_RIVALS = 20;

const FREE_MISSES = 3;
const LONGEST_REST = 8;

/** Rests a search that keeps finding nothing, for longer each time, since which ones pay differs by model. */
class Backoff {
  #misses = 0;
  #rest = 0;

  async try(search: () => Rival[] | Promise<Rival[]>): Promise<Rival[]> {
    if (this.#rest-- > 0) return [];
    const rivals = await search();
    this.#misses = rivals.length > 0 ? 0 : this.#misses + 1;
    this.#rest = Math.min(this.#misses - FREE_MISSES, LONGEST_REST);
    return rivals;
  }
}

/** Looks for rivals of one observation, from the cheapest search to the dearest. Every point found joins the pool. */
export class Hunter {
  readonly #forward: ForwardSolver;
  readonly #observation: Observation;
  readonly #pool: PointPool;
  readonly #position: Position;
  readonly #splitter: Splitter;
  readonly #isMixed: boolean;
  readonly #backoff = {
    completion: new Backoff(),
    descent: new Backoff(),
    walk: new Backoff(),
    crossing: new Backoff(),
  };

  constructor(forward: ForwardSolver, observation: Observation, pool: PointPool, columns: SparseMatrix) {
    const { region, point } = observation;
    this.#forward = forward;
    this.#observation = observation;
    this.#pool = pool;
    this.#position = new Position(region, columns, point);
    this.#splitter = new Splitter(region, columns, point);
    this.#isMixed = region.integer.includes(0);
  }

  /** Pools the independent parts of some points, and returns those that are new and beat the plan. */
  learn(challenge: Challenge, points: Iterable<Float64Array>): Rival[] {
    const most = Math.max(FEWEST_RIVALS, MOST_RIVAL_VALUES / challenge.costs.length);
    const rivals: Rival[] = [];
    for (const point of points) {
      for (const part of this.#splitter.split(point)) {
        // A false cut would be permanent, so nothing that was put together by arithmetic is taken on trust.
        if (this.#pool.has(part) || findViolation(this.#observation.region, part, TOLERANCES.noise)) continue;
        this.#pool.add(part);
        rivals.push(...this.#forward.asRival(challenge, part));
        if (rivals.length >= most) return rivals;
      }
    }
    return rivals;
  }

  /** Whatever needs no MILP. */
  async searchCheaply(challenge: Challenge): Promise<Rival[]> {
    const { costs } = challenge;
    const plan = this.#observation.point;
    const { precision, run } = this.#forward;
    const ranked = this.#pool.rank(costs);
    const rivals = ranked.slice(0, CHEAPEST.recalled).flatMap((point) => this.#forward.asRival(challenge, point));
    const rays = await this.#forward.findRay(challenge);
    const descent = new Descent(this.#position, costs, precision.resolution);
    rivals.push(...rays, ...this.learn(challenge, descent.neighbors(plan)));
    if (rays.length === 0) rivals.push(...(await this.#complete(challenge, [plan])));
    if (rivals.length > 0) return rivals;

    const starts = ranked.slice(0, CHEAPEST.descended);
    rivals.push(
      ...(await this.#backoff.completion.try(() => this.#complete(challenge, this.#withOtherIntegers(ranked)))),
    );
    rivals.push(...(await this.#backoff.descent.try(() => this.learn(challenge, descent.descents(starts)))));
    if (rivals.length > 0 || this.#position.movable.length === 0) return rivals;
    const target = this.#forward.cutoffFor(challenge);
    return this.#backoff.walk.try(() =>
      this.learn(challenge, new Walk(this.#position, costs, target, run.random).search(starts)),
    );
  }

  /** A MILP that frees only the integers in which the cheapest known points differ from the plan. */
  searchBetweenKnown(challenge: Challenge): Promise<Rival[]> {
    return this.#backoff.crossing.try(async () => {
      const { region, point: plan } = this.#observation;
      const others = this.#withOtherIntegers(this.#pool.rank(challenge.costs)).slice(0, CHEAPEST.crossed);
      if (others.length < 2) return [];
      const narrowed = (bounds: Float64Array): Float64Array =>
        bounds.map((bound, column) =>
          region.integer[column] && others.every((point) => point[column] === plan[column]) ? plan[column] : bound,
        );
      return (await this.searchByMilp(challenge, [narrowed(region.lower), narrowed(region.upper)])).rivals;
    });
  }

  /** A MILP with the plan's cost as its cutoff, interrupted at the first rival. */
  async searchByMilp(
    challenge: Challenge,
    within?: [Float64Array, Float64Array],
  ): Promise<{ rivals: Rival[]; complete: boolean }> {
    const search = await this.#forward.search(challenge, { cutoff: true, patience: 0 }, within);
    return { rivals: this.#rivalsFrom(challenge, search), complete: search.complete };
  }

  #rivalsFrom(challenge: Challenge, { points, rivals }: Search): Rival[] {
    const parts = this.learn(challenge, points);
    return parts.length > 0 ? parts : [...rivals];
  }

  /** For each point, the best with the same integers: an LP each. */
  async #complete(challenge: Challenge, points: readonly Float64Array[]): Promise<Rival[]> {
    const rivals: Rival[] = [];
    for (const point of this.#isMixed ? points : []) {
      const search = await this.#forward.search(challenge, {}, fixIntegers(this.#observation.region, point));
      rivals.push(...this.learn(challenge, search.points));
    }
    return rivals;
  }

  /** The first few points whose integers differ from the plan's and from each other's. */
  #withOtherIntegers(ranked: readonly Float64Array[]): Float64Array[] {
    const { movable } = this.#position;
    const kept = [this.#observation.point];
    for (const point of ranked) {
      if (kept.length > CHEAPEST.completed) break;
      if (kept.every((other) => movable.some((column) => other[column] !== point[column]))) kept.push(point);
    }
    return kept.slice(1);
  }
}
