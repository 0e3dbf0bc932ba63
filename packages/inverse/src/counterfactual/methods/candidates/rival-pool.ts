import { type Affine, affineAt, dot } from "@io/core-lp/kit";
import { changedProgram, HALF, improvingSolutions, rivalsIn } from "../../changed";
import { atSolution, broken } from "../../forms";
import { marginOver } from "../../problem";
import type { Inquiry } from "../inquiry";
import type { Lister } from "./lister";

/** A solution that must be infeasible before any of a greater value than `level` is the answer. */
export interface Rival {
  readonly point: Float64Array;
  readonly level: number;
  /** An expression in the steps that is nonnegative if it is infeasible. */
  readonly exclusion: Affine;
}

/** Fractional steps count as excluding a rival if they miss by less than this. Whole ones miss by 1 or not at all. */
const LEAST_MISS = 0.1;

/** Of the rivals that a listing finds, the few with the most to spare are used. */
const RIVALS = { listed: 300, used: 6 };

/** The rivals that have been met, and the search for more. */
export class RivalPool {
  readonly #inquiry: Inquiry;
  readonly #lister: Lister;
  readonly #rivals = new Map<string, Rival>();

  constructor(inquiry: Inquiry, lister: Lister) {
    this.#inquiry = inquiry;
    this.#lister = lister;
    for (const point of inquiry.rivals) this.#keep(point);
  }

  #keep(point: Float64Array): Rival {
    const { problem } = this.#inquiry;
    const key = point.join("");
    const rival = this.#rivals.get(key) ?? {
      point,
      level: affineAt(problem.objective, point) - marginOver(problem, point),
      exclusion: broken(atSolution(problem.sides[0], point)),
    };
    this.#rivals.set(key, rival);
    return rival;
  }

  /** Known rivals of a value that the steps leave feasible. */
  known(value: number, steps: Float64Array): Rival[] {
    const missed: [Rival, number][] = [];
    for (const rival of this.#rivals.values()) {
      const miss = rival.level < value ? -affineAt(rival.exclusion, steps) : 0;
      if (miss >= LEAST_MISS) missed.push([rival, miss]);
    }
    missed.sort((first, second) => second[1] - first[1]);
    return missed.slice(0, RIVALS.used).map(([rival]) => rival);
  }

  /** As `known`, but if it knows none, it searches the model. Gives nothing if that was not decided. */
  async find(value: number, steps: Float64Array): Promise<Rival[] | undefined> {
    const known = this.known(value, steps);
    if (known.length > 0) return known;
    const { problem, solve } = this.#inquiry;
    const exact = changedProgram(problem, steps);
    const last = exact.rowLower.length - 1;
    const program = { ...exact, rowLower: exact.rowLower.with(last, exact.rowLower[last] - 1 + 2 * LEAST_MISS) };
    const listing = await this.#lister.list(program, {
      floor: -Infinity,
      ceiling: problem.isStrong ? value : value - 1,
      most: RIVALS.listed,
      accepts: (point) => dot(program.costs, point) - marginOver(problem, point) < value,
    });
    let found = { cuts: listing?.points ?? [], complete: true };
    if (!listing) found = await improvingSolutions(solve, [program], value - HALF);
    if (!listing && problem.isStrong && found.complete && found.cuts.length === 0)
      found = await rivalsIn(problem, program, value, solve);
    const spare = (point: Float64Array): number => affineAt(atSolution(problem.sides[0], point), steps);
    const ranked = found.cuts.map((point) => ({ point, spare: spare(point) })).sort((a, b) => b.spare - a.spare);
    for (const { point } of ranked.slice(0, RIVALS.used)) this.#keep(point);
    const fresh = this.known(value, steps);
    return fresh.length > 0 || (found.complete && found.cuts.length === 0) ? fresh : undefined;
  }
}
