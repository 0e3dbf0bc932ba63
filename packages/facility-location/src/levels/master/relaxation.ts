import { type Box, TOLERANCES } from "@io/core-lp/kit";
import type { Study } from "../study";
import { isWhole } from "./branching";
import type { Master } from "./master";

// How long a master's relaxation is cut, at the root and at the other nodes.

export interface Relaxed {
  readonly point: Float64Array;
  /** By site. They are whole at a plan. */
  readonly open: Float64Array;
  readonly isPlan: boolean;
  readonly rowDuals: Float64Array;
  readonly cost: number;
}

type Outcome = Relaxed | "infeasible" | "undecided";

/** Rows may be broken by this share of the gap. */
const CUT_SHARE = 0.05;
/** At a fraction, cuts go on while a round closes this share of what lies between the bound and the cutoff. */
const WORTHY_SHARE = 0.1;
/** Rounding can make cuts repeat, so a node takes at most so many rounds. */
const MOST_ROUNDS = 50;
/** At the root, cuts are made this far along the way from a steady point to the solution (in-out separation). */
const IN_OUT_STEP = 0.5;
/** The root ends after so many rounds that each raise its bound by less than this share, or than the rows may be broken. */
const [IDLE_ROUNDS, ROOT_PROGRESS] = [3, 1e-4];

export class Relaxation {
  /** As in `Probe`. */
  isRough = true;

  constructor(
    private readonly study: Study,
    private readonly master: Master,
    private readonly gap: number,
  ) {}

  /** With the rows that the master has now. */
  async solve(box: Box): Promise<Outcome> {
    const { supply, unit } = this.study;
    const { status, point, rowDuals, objective } = await this.master.solve(box);
    if (status === "infeasible") return status;
    if (status !== "optimal" || !point || !rowDuals) return "undecided";
    const shares = point.slice(0, supply.network.capacities.length);
    const isPlan = shares.every(isWhole);
    const open = shares.map((share) =>
      share < TOLERANCES.noise ? 0 : Math.min(isPlan ? Math.round(share) : share, 1),
    );
    return { point, open, isPlan, rowDuals, cost: objective * unit };
  }

  #separate({ point, open, isPlan, cost }: Relaxed): Promise<boolean> {
    const tolerance = Math.max(TOLERANCES.noise, CUT_SHARE * this.gap) * cost;
    return this.master.separate({ point, open, isPlan, isRough: this.isRough && !isPlan, tolerance });
  }

  /** Cuts the root. Cuts at its own solutions, which leap about, would take more rounds. */
  async tighten(cutoff: number, onBound: (bound: number) => void): Promise<void> {
    let [steady, bound] = [this.study.supply.network.limits.upper, 0];
    for (let idle = 0; idle < IDLE_ROUNDS; ) {
      const relaxed = await this.solve(this.master.widest);
      if (typeof relaxed === "string") break;
      idle = relaxed.cost > bound * (1 + Math.max(ROOT_PROGRESS, CUT_SHARE * this.gap)) ? 0 : idle + 1;
      bound = Math.max(bound, relaxed.cost);
      onBound(bound);
      if (bound >= cutoff) break;
      steady = steady.map((share, site) => share + IN_OUT_STEP * (relaxed.open[site] - share));
      if (!(await this.#separate({ ...relaxed, open: steady, isPlan: false })) && !(await this.#separate(relaxed)))
        break;
    }
  }

  /** Solves a node, with cuts until they are exact at a plan, or no longer worth their time at a fraction. */
  async cut(box: Box, cutoff: number): Promise<Outcome> {
    let last = -Infinity;
    for (let round = 0; ; round++) {
      const relaxed = await this.solve(box);
      if (typeof relaxed === "string" || relaxed.cost >= cutoff || round === MOST_ROUNDS) return relaxed;
      if (!relaxed.isPlan && round > 0 && relaxed.cost - last < WORTHY_SHARE * (cutoff - relaxed.cost)) return relaxed;
      last = relaxed.cost;
      if (!(await this.#separate(relaxed))) return relaxed;
    }
  }
}
