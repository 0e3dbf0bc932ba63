import { multiply, type SparseMatrix, TOLERANCES, transpose } from "@io/core-lp/kit";
import type { Plan, SiteLimits } from "../../sites/limits";

/** Stands for no site, in a move that only opens or only closes one. */
export const NO_SITE = -1;

/** Says which moves from a plan take it past no limit, by the rows that they touch. */
export class Room {
  readonly #limits: SiteLimits;
  readonly #bySite: SparseMatrix;
  #activities!: Float64Array;

  constructor(limits: SiteLimits, plan: Plan) {
    this.#limits = limits;
    this.#bySite = transpose(limits.rows, plan.length);
    this.moveTo(plan);
  }

  moveTo(plan: Plan): void {
    this.#activities = multiply(this.#limits.rows, plan);
  }

  allows(opened: number, closed: number): boolean {
    const { lower, upper, rowLower, rowUpper } = this.#limits;
    if (upper[opened] === 0 || lower[closed] === 1) return false;
    const { starts, indices, values } = this.#bySite;
    const changes = new Map<number, number>();
    for (const [site, sign] of [
      [opened, 1],
      [closed, -1],
    ]) {
      if (site === NO_SITE) continue;
      for (let entry = starts[site]; entry < starts[site + 1]; entry++) {
        changes.set(indices[entry], (changes.get(indices[entry]) ?? 0) + sign * values[entry]);
      }
    }
    for (const [row, change] of changes) {
      const [activity, slack] = [
        this.#activities[row] + change,
        TOLERANCES.arithmetic * (Math.abs(this.#activities[row]) + Math.abs(change)),
      ];
      if (change < 0 ? activity < rowLower[row] - slack : activity > rowUpper[row] + slack) return false;
    }
    return true;
  }
}
