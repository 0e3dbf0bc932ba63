import type { Run } from "@io/core-lp/kit";
import type { BestPlan } from "./best-plan";
import { allowanceLeft, type Cover, distanceOf, largestMargins } from "./cover";
import type { Ranking } from "./ranking";

// A search by counting alone for the plans of one depth. Where a plan needs few sites, the LP relaxation is weak, but
// few sets of sites are cheap enough to matter. The tree lists those sets with the dearest site first, so what is left
// to a row is always a run of its cheapest sites. A branch ends when the plan would be unsafe even if every row could
// spend all the money that is left on its own cheapest sites.

/** The table of which site covers which row may have this many cells. */
const MOST_CELLS = 2e7;

/** An estimate takes up to this many descents, and ends after this much work. A tree is hopeless if one takes more. */
const PROBES = { most: 50, work: 3e7 };

/** A set of sites, with the rows that it leaves short in `rows` and `lacks`, from `from` up to `to`. */
interface TreeNode {
  /** The rank of its cheapest site. */
  readonly rank: number;
  readonly cost: number;
  readonly from: number;
  readonly to: number;
  /** The next rank to add to it. */
  next: number;
}

export class SiteTree {
  /** The rows looked at so far. */
  #work = 0;
  readonly #best: BestPlan;
  readonly #ranking: Ranking;
  readonly #basePlan: Uint8Array;
  /** By rank. */
  readonly #costs: Float64Array;
  /** By rank, and then by row. */
  readonly #covers: Uint8Array[];
  readonly #starts: Int32Array;
  readonly #sampleOf: Int32Array;
  /** By sample, and then by the most that one of its rows lacks: what that takes of the allowance. */
  readonly #losses: Float64Array[];
  readonly #allowance: number;
  #rows: Int32Array;
  #lacks: Int32Array;
  readonly #root: TreeNode;
  readonly #path: TreeNode[];
  #cutoff: number;

  /** The tree knows no exemptions, which matter from the depth 2. */
  static suits(cover: Cover, depth: number): boolean {
    return (depth === 1 || cover.exemptions.length === 0) && cover.costs.length * cover.shifts.length <= MOST_CELLS;
  }

  constructor(cover: Cover, ranking: Ranking, depth: number, best: BestPlan) {
    const { costs, weights, shifts, customerCount } = cover;
    const margins = largestMargins(cover);
    const targets = margins.map((margin) => Math.min(margin, depth));
    this.#best = best;
    this.#cutoff = best.cutoff;
    this.#ranking = ranking;
    this.#basePlan = Uint8Array.from(costs, (cost) => Number(cost <= 0));
    this.#costs = Float64Array.from(ranking.sites, (site) => costs[site]);
    this.#covers = ranking.rowsOfRank.map((rows) => {
      const covers = new Uint8Array(shifts.length);
      for (let index = 0; index < rows.length; index++) covers[rows[index]] = 1;
      return covers;
    });
    this.#starts = cover.rows.starts;
    this.#sampleOf = shifts.map((_, row) => row / customerCount);
    this.#allowance = allowanceLeft(cover, depth, margins);
    const largestLack = depth + shifts.reduce((most, shift) => Math.max(most, shift), 0);
    this.#losses = Array.from(targets, (target, sample) =>
      new Float64Array(largestLack + 1).map(
        (_, lack) => weights[sample] * (distanceOf(cover, target) - distanceOf(cover, Math.max(0, target - lack))),
      ),
    );
    this.#rows = new Int32Array(2 * shifts.length);
    this.#lacks = new Int32Array(2 * shifts.length);

    let to = 0;
    for (let row = 0; row < shifts.length; row++) {
      const target = targets[this.#sampleOf[row]];
      if (target === 0 || target <= ranking.baseMargins[row]) continue;
      this.#rows[to] = row;
      this.#lacks[to++] = target - ranking.baseMargins[row];
    }
    this.#root = { rank: ranking.sites.length, cost: ranking.baseCost, from: 0, to, next: 0 };
    this.#path = [this.#root];
  }

  /** The node that adds a site to another, unless it leads to nothing better. `"safe"` needs no more sites. */
  #child(parent: TreeNode, rank: number): TreeNode | "safe" | undefined {
    const cost = parent.cost + this.#costs[rank];
    const money = this.#cutoff - cost;
    if (money <= 0) return undefined;
    if (2 * parent.to - parent.from > this.#rows.length) this.#grow();
    const rows = this.#rows;
    const lacks = this.#lacks;
    const covers = this.#covers[rank];
    const sampleOf = this.#sampleOf;
    const starts = this.#starts;
    const { ranks, totals } = this.#ranking;
    const end = parent.to;
    let to = end;
    let loss = 0;
    let leastLoss = 0;
    let entry = parent.from;
    while (entry < end && leastLoss <= this.#allowance) {
      const sample = sampleOf[rows[entry]];
      let worst = 0;
      let worstAtBest = 0;
      for (; entry < end && sampleOf[rows[entry]] === sample; entry++) {
        const row = rows[entry];
        const lack = lacks[entry] - covers[row];
        if (lack === 0) continue;
        rows[to] = row;
        lacks[to++] = lack;
        if (lack > worst) worst = lack;
        const last = starts[row] + lack - 1;
        while (worstAtBest < lack && (ranks[last - worstAtBest] >= rank || totals[last - worstAtBest] >= money))
          worstAtBest++;
      }
      loss += this.#losses[sample][worst];
      leastLoss += this.#losses[sample][worstAtBest];
    }
    this.#work += 1 + entry - parent.from;
    if (leastLoss > this.#allowance) return undefined;
    return loss <= this.#allowance ? "safe" : { rank, cost, from: end, to, next: 0 };
  }

  #grow(): void {
    const doubled = (old: Int32Array): Int32Array => {
      const array = new Int32Array(2 * old.length);
      array.set(old);
      return array;
    };
    [this.#rows, this.#lacks] = [doubled(this.#rows), doubled(this.#lacks)];
  }

  /** Goes on for about this much work, offering each better plan, and says whether the whole tree has been searched. */
  advance(work: number): boolean {
    const [path, best] = [this.#path, this.#best];
    const end = this.#work + work;
    this.#cutoff = best.cutoff;
    while (path.length > 0 && this.#work < end) {
      const node = path[path.length - 1];
      if (node.next === node.rank) {
        path.pop();
        continue;
      }
      const rank = node.next++;
      const child = this.#child(node, rank);
      if (child === "safe") {
        const plan = this.#basePlan.slice();
        for (const taken of [...path.slice(1).map((step) => step.rank), rank]) plan[this.#ranking.sites[taken]] = 1;
        best.offerRepaired(plan);
        this.#cutoff = best.cutoff;
      } else if (child) path.push(child);
    }
    return path.length === 0;
  }

  /** The whole tree's work, as Knuth estimates it from random descents. It must come before `advance`. */
  estimateWork(run: Run): number {
    let [total, probes] = [0, 0];
    for (; probes < PROBES.most && this.#work < PROBES.work; probes++) total += this.#probe(run);
    return total / probes;
  }

  #probe({ random }: Run): number {
    const end = this.#work + PROBES.work;
    let [estimate, copies] = [0, 1];
    for (let node: TreeNode | "safe" | undefined = this.#root; typeof node === "object"; ) {
      if (this.#work > end) return Infinity;
      const parent: TreeNode = node;
      const before = this.#work;
      const live: number[] = [];
      for (let rank = 0; rank < parent.rank; rank++) if (typeof this.#child(parent, rank) === "object") live.push(rank);
      estimate += copies * (this.#work - before);
      copies *= live.length;
      node = live.length > 0 ? this.#child(parent, live[random.integer(0, live.length - 1)]) : undefined;
    }
    return estimate;
  }
}
