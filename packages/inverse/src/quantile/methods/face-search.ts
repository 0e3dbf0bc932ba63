import type { Method } from "@io/core-lp/kit";
import type { QuantileProblem } from "../problem";
import type { QuantileDetails } from "../result";
import { Climber, nearestFirst } from "./climb";
import { type Inquiry, inquire } from "./inquiry";

// A search over the faces, without any MILP. Whoever reaches a set of rows reaches its subsets, so the sets that enough
// observations reach are the frequent sets of data mining, with a small LP in place of a table.
//
// A node has rows that are taken, and options that may join them, each with the observations that it might keep. An
// option leaves once it is proven to keep too few. A conflict is a set of options that cannot all join, and each of
// some disjoint conflicts costs one, so that
//
//   rows of any answer below the node <= taken + options - conflicts.
//
// Only proofs prune, so a node may ask just the few observations that are likeliest to miss. The search goes depth
// first: its bounds are whole numbers that mostly tie, and its nodes are too many to store.

/** Beyond the outliers that are still allowed, a poll inside the tree ends after this many hits. */
const PATIENCE = 2;
/** The local search first ends after this many steps without gain. */
const FIRST_CLIMB = 10;
/** After that, it gets one question for each so many of the tree. */
const TREE_SHARE = 3;

interface Option {
  readonly row: number;
  /** No other observation reaches it together with the rows that are taken. */
  readonly live: readonly number[];
}

class FaceTree {
  readonly #inquiry: Inquiry;
  readonly #climber: Climber;
  /** The count of questions at which the local search has its next turn. */
  #nextClimb = 0;

  constructor(inquiry: Inquiry, climber: Climber) {
    this.#inquiry = inquiry;
    this.#climber = climber;
  }

  /** Searches the sets between `taken` and `taken` with all options, which come the nearest first. */
  async explore(taken: readonly number[], live: readonly number[], given: readonly Option[]): Promise<void> {
    const inquiry = this.#inquiry;
    const { maxBinding, allowed } = inquiry.problem;
    inquiry.context.run.iterations++;
    await this.#letClimb();
    if (taken.length >= inquiry.goal) {
      const objection = await inquiry.offer(taken, live);
      if (objection && "conflict" in objection) return;
    }
    if (taken.length === maxBinding) return;
    let options = given;
    let conflicts: (readonly number[])[] = [];
    while (options.length > 0 && !inquiry.isClosed) {
      const rows = options.map(({ row }) => row);
      const spare = (): number => taken.length + rows.length - inquiry.goal;
      if (spare() < 0 || (allowed && !(await inquiry.tools.costs.supportWithin([...taken, ...rows])))) return;
      conflicts = await this.#packConflicts(taken, live, rows, conflicts, spare());
      if (taken.length === 0) inquiry.prove(rows.length - conflicts.length);
      if (conflicts.length > spare()) return;

      const smallest = conflicts.reduce((least, other) => (other.length < least.length ? other : least), rows);
      const chosen = options
        .filter(({ row }) => smallest.includes(row))
        .reduce((hardest, other) => (other.live.length <= hardest.live.length ? other : hardest));
      options = options.filter((option) => option !== chosen);
      conflicts = conflicts.filter((conflict) => !conflict.includes(chosen.row));
      const more = [...taken, chosen.row];
      const left = await this.#narrow(more, chosen.live, options);
      if (left) await this.explore(more, chosen.live, left);
    }
  }

  async #letClimb(): Promise<void> {
    const { prober } = this.#inquiry.survey;
    if (prober.questions < this.#nextClimb) return;
    const before = prober.questions;
    await this.#climber.climb(1);
    this.#nextClimb = prober.questions + TREE_SHARE * (prober.questions - before);
  }

  /** The options that may still join these rows, or nothing if they are too few to meet the goal. */
  async #narrow(
    taken: readonly number[],
    live: readonly number[],
    options: readonly Option[],
  ): Promise<Option[] | undefined> {
    const inquiry = this.#inquiry;
    const { need } = inquiry.problem;
    const isLive = new Set(live);
    const left: Option[] = [];
    let spare = taken.length + options.length - inquiry.goal;
    for (const { row, live: own } of options.toReversed()) {
      if (spare < 0) return undefined;
      const among = own.filter((each) => isLive.has(each));
      const poll = await inquiry.tools.census.poll([...taken, row], among, need, PATIENCE);
      if (poll.live) left.push({ row, live: poll.live });
      else spare--;
    }
    return spare < 0 ? undefined : left.reverse();
  }

  /** Adds disjoint conflicts among the rows to those that are known, until there are more than `spare` or no others. */
  async #packConflicts(
    taken: readonly number[],
    live: readonly number[],
    rows: readonly number[],
    known: readonly (readonly number[])[],
    spare: number,
  ): Promise<(readonly number[])[]> {
    const inquiry = this.#inquiry;
    const { need, maxBinding } = inquiry.problem;
    const conflicts = [...known];
    let rest = rows.filter((row) => !known.some((conflict) => conflict.includes(row)));
    while (conflicts.length <= spare && rest.length > 0) {
      const all = [...taken, ...rest];
      const isWanted = all.length >= inquiry.goal && all.length <= maxBinding;
      const objection = isWanted
        ? await inquiry.offer(all, live)
        : await inquiry.tools.census.poll(all, live, need, PATIENCE);
      // If all the rows together give no allowed costs, fewer do not either.
      if (objection && "tooNarrow" in objection && conflicts.length === 0) return Array(spare + 1).fill([]);
      if (!objection || !("conflict" in objection)) break;
      const conflict = objection.conflict.filter((row) => rest.includes(row));
      // A conflict among the rows that are taken rules out everything below.
      if (conflict.length === 0) return Array(spare + 1).fill(conflict);
      conflicts.push(conflict);
      rest = rest.filter((row) => !conflict.includes(row));
    }
    return conflicts;
  }
}

async function search(inquiry: Inquiry): Promise<void> {
  const { eligible } = inquiry.survey;
  const order = nearestFirst(inquiry);
  const climber = new Climber(inquiry, order);
  await climber.climb(FIRST_CLIMB);
  await inquiry.measure();
  const options = order.map((row) => ({ row, live: inquiry.reaching(row, eligible) }));
  await new FaceTree(inquiry, climber).explore([], eligible, options);
  inquiry.prove(0);
}

export const faceSearch: Method<QuantileProblem, QuantileDetails> = {
  summary: "A local search, then a tree over sets of rows that proofs of conflict prune. It needs no MILP.",
  solve: (problem, context) => inquire(problem, context, { isExact: true, search }),
};
