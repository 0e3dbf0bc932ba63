import { TOLERANCES } from "@io/core-lp/kit";
import type { Plan } from "../../sites/limits";
import type { Study } from "../study";
import { type Branch, Branching } from "./branching";
import type { Box, Master } from "./master";

// Solves a master by branch and cut over its one warm LP. A master only ever grows, so the bounds of the open nodes
// stay true from round to round, and each solve goes on where the last one stopped. That, and its dives, set it apart
// from `branchAndBound`.

/** A master's solution whose sites are whole, and whose averages are exact. */
export interface Proposal {
  readonly plan: Plan;
  readonly point: Float64Array;
  /** What the master takes the plan to cost. */
  readonly estimate: number;
}

/** One more bound on a column, after those before it. */
interface Fixing {
  readonly before: Fixing | undefined;
  readonly column: number;
  /** 0 for an upper bound, 1 for a lower one. */
  readonly side: 0 | 1;
  readonly value: number;
}

interface Node {
  readonly fixings: Fixing | undefined;
  readonly bound: number;
  readonly branch?: Branch;
}

interface Relaxed {
  readonly point: Float64Array;
  readonly rowDuals: Float64Array;
  readonly cost: number;
}

export interface TreeRequest {
  /** Only plans that the master takes to cost less are wanted. */
  readonly cutoff: number;
  /** The share of its estimate by which a proposal may miss the master's optimum. */
  readonly looseness: number;
  onBound(bound: number): void;
}

const P = (name: string, fallback: number): number => Number(process.env[name] ?? fallback);
/** The cuts on an average may leave this share of the gap. */
const CUT_SHARE = 0.05;
/** Cuts go on at a node while a round closes this share of what lies between its bound and the cutoff. */
const WORTHY_SHARE = P("WORTHY", 0.1);
/** A dive goes on while its bound is within this share of the way from the least bound to the cutoff. */
const DIVE_SHARE = P("DIVE", 0.3);
/** At the root, cuts are made this far along the way from a steady point to the solution (in-out separation). */
const IN_OUT_STEP = P("STEP", 0.5);
/** The root ends after so many rounds that each raise its bound by less than this share. */
const [IDLE_ROUNDS, ROOT_PROGRESS] = [3, P("ROOT", 1e-4)];
/** Rounding can make cuts repeat, so a node takes at most so many rounds. */
const MOST_ROUNDS = 50;

export class Tree {
  /** Their bounds descend, so that the next node is the last. */
  readonly #open: Node[] = [{ fixings: undefined, bound: 0 }];
  readonly #branching: Branching;
  readonly #sites: number;
  /** The least bound of all that has been left out. */
  #dropped = Infinity;
  #isTightened = false;

  constructor(
    private readonly study: Study,
    private readonly master: Master,
    private readonly gap: number,
  ) {
    this.#sites = study.supply.network.capacities.length;
    this.#branching = new Branching(this.#sites);
  }

  /** No plan costs less. It is infinite if there is none. */
  get bound(): number {
    return Math.min(this.#dropped, this.#open.at(-1)?.bound ?? Infinity);
  }

  /** Leaves out a plan that is known to cost at least so much. */
  exclude(plan: Plan, least: number): void {
    this.#drop(least);
    const count = plan.reduce((sum, isOpen) => sum + isOpen, 0);
    const terms = Array.from(plan, (isOpen, site) => [site, 1 - 2 * isOpen] as const);
    this.master.addRow(terms, 1 - count, Infinity, { isPassing: true });
  }

  #drop(bound: number): void {
    this.#dropped = Math.min(this.#dropped, bound);
  }

  #keep(node: Node): void {
    let [from, to] = [0, this.#open.length];
    while (from < to) {
      const middle = (from + to) >> 1;
      if (this.#open[middle].bound >= node.bound) from = middle + 1;
      else to = middle;
    }
    this.#open.splice(from, 0, node);
  }

  #boxOf({ fixings }: Node): Box {
    const [lower, upper] = [this.master.widest.lower.slice(), this.master.widest.upper.slice()];
    for (let fixing = fixings; fixing; fixing = fixing.before) {
      const { column, side, value } = fixing;
      if (side === 0) upper[column] = Math.min(upper[column], value);
      else lower[column] = Math.max(lower[column], value);
    }
    return { lower, upper };
  }

  async #solve(box: Box): Promise<Relaxed | "infeasible" | "undecided"> {
    const { status, point, rowDuals, objective } = await this.master.solve(box);
    if (status === "infeasible") return status;
    return status === "optimal" && point && rowDuals
      ? { point, rowDuals, cost: objective * this.study.unit }
      : "undecided";
  }

  #sitesOf(point: Float64Array): Float64Array {
    return point.slice(0, this.#sites).map((share) => (share < TOLERANCES.noise ? 0 : Math.min(share, 1)));
  }

  #separate(open: Float64Array, { point, cost }: Relaxed, isPlan = false): Promise<boolean> {
    const tolerance = Math.max(TOLERANCES.noise, CUT_SHARE * this.gap) * cost;
    return this.master.separate({ point, open, isPlan, tolerance });
  }

  /** Cuts the root's relaxation. Cuts at its own solutions, which leap about, would take many more rounds. */
  async #tighten({ cutoff, onBound }: TreeRequest): Promise<void> {
    const { widest } = this.master;
    let steady = this.#sitesOf(widest.upper);
    for (let idle = 0; idle < IDLE_ROUNDS; ) {
      const relaxed = await this.#solve(widest);
      if (typeof relaxed === "string") return;
      const [{ bound }] = this.#open;
      idle = relaxed.cost > bound * (1 + ROOT_PROGRESS) ? 0 : idle + 1;
      this.#open[0] = { fixings: undefined, bound: Math.max(bound, relaxed.cost) };
      onBound(this.bound);
      if (relaxed.cost >= cutoff) return;
      const open = this.#sitesOf(relaxed.point);
      steady = steady.map((share, site) => share + IN_OUT_STEP * (open[site] - share));
      if (!(await this.#separate(steady, relaxed)) && !(await this.#separate(open, relaxed))) return;
    }
  }

  /** Solves a node, with cuts until they are exact at a plan, or no longer worth their time at a fraction. */
  async #relax(box: Box, cutoff: number): Promise<Relaxed | "infeasible" | "undecided"> {
    let last = -Infinity;
    for (let round = 0; ; round++) {
      const relaxed = await this.#solve(box);
      if (typeof relaxed === "string" || relaxed.cost >= cutoff || round === MOST_ROUNDS) return relaxed;
      const open = this.#sitesOf(relaxed.point);
      const isPlan = this.#branching.choose(relaxed.point) === undefined;
      if (!isPlan && round > 0 && relaxed.cost - last < WORTHY_SHARE * (cutoff - relaxed.cost)) return relaxed;
      last = relaxed.cost;
      if (!(await this.#separate(isPlan ? open.map(Math.round) : open, relaxed, isPlan))) return relaxed;
    }
  }

  /** Fixes the sites whose reduced costs would take the bound past the cutoff. */
  #fixByCosts(node: Node, box: Box, { point, rowDuals, cost }: Relaxed, cutoff: number): Fixing | undefined {
    let { fixings } = node;
    this.master.reducedCosts(rowDuals).forEach((rate, column) => {
      const value = Number(rate < 0);
      const flipped = cost + Math.abs(rate * (1 - value - point[column]));
      if (box.lower[column] === box.upper[column] || flipped < cutoff || Math.round(point[column]) !== value) return;
      this.#drop(flipped);
      fixings = { before: fixings, column, side: value ? 1 : 0, value };
    });
    return fixings;
  }

  /** Returns a node's plan, or the child to dive into. Whatever else of it remains is open again. */
  async #explore(node: Node, cutoff: number): Promise<{ proposal?: Proposal; child?: Node } | "undecided"> {
    const box = this.#boxOf(node);
    const relaxed = await this.#relax(box, cutoff);
    if (relaxed === "infeasible") return {};
    if (relaxed === "undecided") {
      this.#keep(node);
      return relaxed;
    }
    const { point, cost } = relaxed;
    const bound = Math.max(node.bound, cost);
    if (node.branch) this.#branching.hear(node.branch, bound - node.bound);
    if (bound >= cutoff) {
      this.#drop(bound);
      return {};
    }
    const before = this.#fixByCosts(node, box, relaxed, cutoff);
    const column = this.#branching.choose(point);
    if (column === undefined) {
      this.#keep({ fixings: before, bound });
      return { proposal: { plan: this.#sitesOf(point).map(Math.round), point, estimate: cost } };
    }
    const [down, up] = ([0, 1] as const).map((side): Node => {
      const value = Math.floor(point[column]) + side;
      const branch = { column, side, distance: Math.abs(value - point[column]) };
      return { fixings: { before, column, side, value }, bound, branch };
    });
    const goesUp = point[column] % 1 >= P("UP", 0.4);
    this.#keep(goesUp ? down : up);
    return { child: goesUp ? up : down };
  }

  /** A plan below the cutoff. There is none if the bound has reached the cutoff, or if the run must stop. */
  async propose(request: TreeRequest): Promise<Proposal | undefined> {
    const { cutoff, looseness, onBound } = request;
    const { run } = this.study;
    if (!this.#isTightened) await this.#tighten(request);
    this.#isTightened = true;
    let best: Proposal | undefined;
    for (let next = this.#open.at(-1); next && !run.mustStop(); next = this.#open.at(-1)) {
      const enough = best ? Math.min(cutoff, (1 - looseness) * best.estimate) : cutoff;
      if (next.bound >= enough) break;
      const deepest = next.bound + DIVE_SHARE * (enough - next.bound);
      for (let node = this.#open.pop(); node; ) {
        const found = await this.#explore(node, cutoff);
        if (found === "undecided") return best;
        if (found.proposal && found.proposal.estimate < (best?.estimate ?? Infinity)) best = found.proposal;
        node = found.child;
        if (!node || node.bound <= deepest) continue;
        this.#keep(node);
        break;
      }
      onBound(this.bound);
    }
    return best;
  }
}
