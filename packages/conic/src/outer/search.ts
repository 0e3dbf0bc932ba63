import {
  dot,
  fixIntegers,
  type MasterStep,
  type Row,
  type Run,
  rowFromTerms,
  runCutLoop,
  type Separation,
  type Solution,
  type SolveRequest,
  type Term,
  TOLERANCES,
  typicalMagnitude,
} from "@io/core-lp/kit";
import type { InteriorSolver } from "../interior/interior-solver";
import type { ConicProgram } from "../model/program";
import { isFeasible } from "../model/violations";
import { withoutPoint } from "../solver";
import { ACCURACY } from "../tolerances";
import type { Cut } from "./cuts";
import type { Master } from "./master";

// Outer approximation (Duran and Grossmann, 1986; with cones, Lubin, Yamangil, Bent and Vielma, 2018). The master
// proposes values for the integers, and its bound is true. With those values fixed, the interior-point method gives
// a point and multipliers, or a proof that there is none. The cuts from either keep the master from valuing the same
// integers too low again, so the search ends.

/** While much is open, the master need only close this share of what is, and never less than `ROUGH_GAP`. */
const MASTER_GAP_SHARE = 0.1;
const ROUGH_GAP = 0.01;
/** How many of the points that the master passes on its way are followed up, the last ones first. */
const PROPOSALS_PER_ROUND = 5;
/** How often integers that cannot be ruled out by a row may come back before the search gives up. */
const MOST_RETURNS = 30;

/** What a search works with. `continuous` holds the program's relaxation, and its bounds may be changed at will. */
export interface Parts {
  readonly program: ConicProgram;
  readonly master: Master;
  readonly continuous: InteriorSolver;
  readonly run: Run;
}

/** A row that removes just these integers, which exists if each lies at one of its bounds. */
function exclusion({ integer, lower, upper }: ConicProgram, point: Float64Array): Row | undefined {
  const terms: Term[] = [];
  let side = 1;
  for (let column = 0; column < integer.length; column++) {
    if (!integer[column]) continue;
    const [atLower, atUpper] = [point[column] - 1 < lower[column], point[column] + 1 > upper[column]];
    if (!atLower && !atUpper) return undefined;
    if (atLower && atUpper) continue;
    terms.push([column, atLower ? 1 : -1]);
    side += atLower ? point[column] : -point[column];
  }
  return rowFromTerms(terms, side, Infinity);
}

/** One solve of a program whose relaxation is not unbounded. */
export class Search {
  readonly #parts: Parts;
  readonly #request: SolveRequest;
  readonly #end: number;
  /** The bound of each choice of integers that has been solved for. */
  readonly #visited = new Map<string, number>();
  readonly #excluded = new Set<string>();
  #point: Float64Array | null = null;
  #objective: number;
  /** The bound on what the master still holds, and on what has been excluded from it. */
  #masterBound: number;
  #excludedBound = Infinity;
  #returns = 0;
  #isUnbounded = false;
  #wasStopped = false;

  constructor(parts: Parts, request: SolveRequest, end: number, relaxedBound: number) {
    this.#parts = parts;
    this.#request = request;
    this.#end = end;
    this.#objective = request.cutoff ?? Infinity;
    this.#masterBound = relaxedBound;
  }

  async solve(): Promise<Solution> {
    const { master, program, run } = this.#parts;
    const { start } = this.#request;
    if (start) {
      const rounded = start.map((value, column) => (program.integer[column] ? Math.round(value) + 0 : value));
      master.addCuts(await this.#visit(rounded));
    }
    await runCutLoop(run, {
      solveMaster: () => this.#solveMaster(),
      isClosedBy: () => this.#isSettled(),
      separate: (proposals) => this.#separate(proposals),
      addCuts: (cuts) => this.#progress + master.addCuts(cuts),
    });
    return this.#conclude();
  }

  /** How many integers the last round solved for or excluded. */
  #progress = 0;

  #secondsLeft(): number {
    return (this.#end - performance.now()) / 1000;
  }

  #bound(masterBound = this.#masterBound): number {
    return Math.min(masterBound, this.#excludedBound, this.#objective);
  }

  /** A difference in the objective that means nothing, even near 0. */
  #noise(): number {
    return TOLERANCES.noise * Math.min(1, typicalMagnitude(this.#parts.program.costs) || 1);
  }

  /** The cost below which a point is still wanted. The gap is not used up, so that rounding cannot exceed it. */
  #wanted(): number {
    if (!this.#point) return this.#objective;
    const gap = Math.max(0.9 * (this.#request.gap ?? 0), ACCURACY.integerGap);
    return this.#objective - Math.max((gap * Math.abs(this.#objective)) / (1 + gap), this.#noise());
  }

  #isSettled(): boolean {
    return this.#isUnbounded || this.#masterBound >= this.#wanted();
  }

  async #solveMaster(): Promise<MasterStep<Float64Array[]>> {
    if (this.#isSettled()) return { status: "undecided" };
    const { master, program } = this.#parts;
    const proposals: Float64Array[] = [];
    const cutoff = this.#wanted();
    const open = (this.#objective - this.#masterBound) / Math.abs(this.#objective);
    const { status, point, bound } = await master.solve({
      gap: Math.min(ROUGH_GAP, MASTER_GAP_SHARE * open || ROUGH_GAP),
      cutoff,
      seconds: this.#secondsLeft(),
      onPoint: (passed) => proposals.unshift(passed),
      shouldStop: (reached) => this.#request.shouldStop?.(this.#bound(Math.max(reached, this.#masterBound))) ?? false,
    });
    this.#masterBound = Math.max(this.#masterBound, status === "infeasible" ? cutoff : bound);
    this.#wasStopped ||= status === "stopped";
    if (point === null) return { status: status === "infeasible" ? status : "undecided" };
    const last = [point, ...proposals.slice(1, PROPOSALS_PER_ROUND)].map((own) => own.slice(0, program.costs.length));
    if (status !== "stopped") return { status: "optimal", proposal: last, bound };
    for (const proposal of last) this.#offer(proposal, ACCURACY.accepted);
    return { status: "undecided" };
  }

  #keyOf(point: Float64Array): string {
    return point.filter((_, column) => this.#parts.program.integer[column]).join();
  }

  async #separate(proposals: readonly Float64Array[]): Promise<Separation<Cut>> {
    const cuts = [this.#parts.master.separate(proposals[0])];
    const before = this.#visited.size + this.#excluded.size;
    // Only the engine's tolerances, or multipliers that were not attained, let the same integers come back.
    if (this.#visited.has(this.#keyOf(proposals[0])) && !this.#exclude(proposals[0])) this.#returns++;
    for (const proposal of proposals) cuts.push(await this.#visit(proposal));
    if (this.#point) this.#exclude(this.#point);
    this.#progress = this.#visited.size + this.#excluded.size - before;
    this.#wasStopped ||= this.#request.shouldStop?.(this.#bound()) ?? false;
    if (this.#wasStopped || this.#returns > MOST_RETURNS) return { cuts: [], complete: true };
    return { cuts: cuts.flat(), complete: false };
  }

  /** Removes integers that have been solved for from the master, if a row can do that and their bound is good. */
  #exclude(point: Float64Array): boolean {
    const key = this.#keyOf(point);
    const bound = this.#visited.get(key) ?? -Infinity;
    const isKnown = bound >= this.#wanted() || this.#returns >= MOST_RETURNS / 2;
    const row = isKnown && !this.#excluded.has(key) && exclusion(this.#parts.program, point);
    if (!row) return false;
    this.#parts.master.addTemporary(row);
    this.#excluded.add(key);
    this.#excludedBound = Math.min(this.#excludedBound, bound);
    return true;
  }

  /** Solves for the continuous columns at a proposal's integers, unless that has been done, and returns the cuts. */
  async #visit(proposal: Float64Array): Promise<Cut[]> {
    const { program, master, continuous } = this.#parts;
    const key = this.#keyOf(proposal);
    let cuts: Cut[] = [];
    if (!this.#visited.has(key)) {
      continuous.setBounds(...fixIntegers(program, proposal));
      const { status, point, bound } = await continuous.solve({ seconds: this.#secondsLeft() });
      this.#visited.set(key, bound);
      if (point) this.#offer(point, TOLERANCES.feasibility);
      this.#isUnbounded ||= status === "unbounded" && point !== null && isFeasible(program, point);
      cuts = master.cutsFromDuals(continuous.coneDuals());
      if (status === "optimal") return cuts;
    }
    this.#offer(proposal, ACCURACY.goal);
    return [...cuts, ...master.separate(proposal)];
  }

  #offer(point: Float64Array, tolerance: number): void {
    const { program } = this.#parts;
    const objective = dot(program.costs, point);
    if (!(objective < this.#objective) || !isFeasible(program, point, tolerance)) return;
    [this.#point, this.#objective] = [point, objective];
    this.#request.onPoint?.(point, objective);
  }

  #conclude(): Solution {
    const [point, objective, bound] = [this.#point, this.#objective, this.#bound()];
    const isClosed = bound >= this.#wanted();
    const isStopped = this.#wasStopped || this.#parts.run.mustStop() || this.#secondsLeft() <= 0;
    const shortfall = isStopped ? "stopped" : "imprecise";
    if (this.#isUnbounded) return { ...withoutPoint("unbounded", -Infinity), ...(point && { point, objective }) };
    if (point === null) return withoutPoint(isClosed ? "infeasible" : shortfall, bound);
    const isNoise = bound >= objective - this.#noise();
    return {
      status: isClosed ? "optimal" : shortfall,
      point,
      objective,
      bound: isNoise ? objective : bound,
      rowDuals: null,
    };
  }
}
