import type { Run } from "@io/core-lp/kit";
import { pointAt, type Samples } from "@io/uncertainty";
import { type Cut, cutAt, type Tangents } from "./tangents";

// The L-shaped method's view of an expected shipping cost. Its demands are split into groups of neighbors. A master
// has a column for each group's mean cost, and a cut on it is the mean of its demands' tangents.

export interface Outcome {
  readonly point: Float64Array;
  readonly probability: number;
}

export interface GroupCut extends Cut {
  readonly group: number;
}

export const outcomesOf = (samples: Samples): Outcome[] =>
  Array.from(samples.weights, (probability, sample) => ({ point: pointAt(samples, sample), probability }));

export class Average {
  /** By group, its probability. */
  readonly weights: number[];
  /** By group, its cost with all sites open, below which no plan gets. They are 0 until the first cuts. */
  readonly floors: number[];
  /** The cuts that the last master still used. */
  kept: GroupCut[] = [];
  readonly #groups: Outcome[][];

  constructor(
    private readonly tangents: Tangents,
    outcomes: readonly Outcome[],
    mostGroups: number,
  ) {
    const count = Math.min(mostGroups, outcomes.length);
    const edge = (group: number): number => Math.floor((group * outcomes.length) / count);
    this.#groups = Array.from({ length: count }, (_, group) => outcomes.slice(edge(group), edge(group + 1)));
    this.weights = this.#groups.map((group) => group.reduce((sum, { probability }) => sum + probability, 0));
    this.floors = this.weights.map(() => 0);
  }

  /** Makes the first cuts, if there are none, at the plan that opens every site that may open. */
  async begin(widest: Float64Array, run: Run): Promise<void> {
    if (this.kept.length > 0) return;
    this.kept = await this.cutsAt(widest, run);
    for (const cut of this.kept) this.floors[cut.group] = Math.max(0, cutAt(cut, widest));
  }

  /** A cut for each group, or for fewer if the run must stop. */
  async cutsAt(open: Float64Array, run: Run): Promise<GroupCut[]> {
    const cuts: GroupCut[] = [];
    this.tangents.touch(open);
    for (const [group, outcomes] of this.#groups.entries()) {
      const savings = new Float64Array(open.length);
      let constant = 0;
      for (const { point, probability } of outcomes) {
        if (run.mustStop()) return cuts;
        const [tangent, share] = [this.tangents.at(point), probability / this.weights[group]];
        constant += share * tangent.constant;
        for (let site = 0; site < open.length; site++) savings[site] += share * tangent.savings[site];
      }
      // A site that brings the cut down to the floor need not bring it further.
      const most = Math.max(0, constant - this.floors[group]);
      cuts.push({ group, constant, savings: savings.map((saving) => Math.min(saving, most)) });
      await run.pause();
    }
    return cuts;
  }
}
