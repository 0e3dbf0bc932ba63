import {
  dot,
  findViolation,
  type Row,
  type Run,
  rowOf,
  type Solution,
  type SolveRequest,
  stackRows,
  TOLERANCES,
  withoutPoint,
} from "@io/core-lp/kit";
import type { ConicProgram } from "../model/program";
import { coneViolation, isFeasible } from "../model/violations";
import type { ConicSolver } from "../solver";
import { ACCURACY } from "../tolerances";
import { withoutFlatCones } from "./faces";
import type { Findings } from "./findings";
import { followPath, type Pausable } from "./follow-path";
import { sharesLayout } from "./layout";
import { fixedPart, StandardForm } from "./standard-form";
import { Stepper } from "./stepper";

const crosses = (lower: Float64Array, upper: Float64Array): boolean =>
  lower.some((bound, at) => bound > upper[at] || bound === Infinity || upper[at] === -Infinity);

/** Whether the fixed columns alone break a row or a cone. */
function breaksConstants({ program, layout }: StandardForm): boolean {
  if (layout.constantRows.length + layout.constantCones.length === 0) return false;
  const fixed = fixedPart(program);
  const rows = stackRows(layout.constantRows.map((row) => rowOf(program, row)));
  return (
    findViolation({ ...program, ...rows, lower: fixed, upper: fixed }, fixed, ACCURACY.accepted) !== undefined ||
    layout.constantCones.some((cone) => coneViolation(program.cones[cone], fixed) > ACCURACY.accepted)
  );
}

/**
 * Solves a program without integers by the interior-point method. The scaling, the order of elimination and all
 * memory are kept for as long as the same sides are finite and the same ones equal.
 */
export class InteriorSolver implements ConicSolver {
  readonly #run: Run;
  readonly #goal: number;
  #program: ConicProgram;
  #stepper: Stepper | undefined;
  #multipliers: Float64Array | null = null;

  constructor(program: ConicProgram, run: Run, goal: number = ACCURACY.goal) {
    this.#goal = Math.min(goal, ACCURACY.accepted);
    this.#program = program;
    this.#run = run;
  }

  get program(): ConicProgram {
    return this.#program;
  }

  setCosts(costs: Float64Array): void {
    this.#program = { ...this.#program, costs };
  }

  setBounds(lower: Float64Array, upper: Float64Array): void {
    this.#program = { ...this.#program, lower, upper };
  }

  setRowBounds(rowLower: Float64Array, rowUpper: Float64Array): void {
    this.#program = { ...this.#program, rowLower, rowUpper };
  }

  addRows(rows: readonly Row[]): void {
    if (rows.length === 0) return;
    const program = this.#program;
    const stored = Array.from(program.rowLower, (_, row) => rowOf(program, row));
    this.#program = { ...program, ...stackRows([...stored, ...rows]) };
  }

  close(): void {
    this.#stepper = undefined;
  }

  /** The cones' multipliers in the last solve's optimum or proof of infeasibility, by the cone's position. */
  coneDuals(): Map<number, number[]> {
    const duals = (this.#multipliers && this.#stepper?.form.coneDualsOf(this.#multipliers)) ?? [];
    return new Map([...duals].filter(([cone]) => cone < this.#program.cones.length));
  }

  async solve(request: SolveRequest = {}): Promise<Solution> {
    const work = this.#solveWithin(request);
    for (let step = work.next(); ; step = work.next()) {
      await this.#run.pause();
      if (step.done) return step.value;
    }
  }

  /** Solves without a pause, as a callback of the engine must. */
  solveAtOnce(request: SolveRequest): Solution {
    const work = this.#solveWithin(request);
    for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
  }

  *#solveWithin({ cutoff = Infinity, seconds = Infinity }: SolveRequest): Pausable<Solution> {
    const end = performance.now() + 1000 * seconds;
    const mustStop = (): boolean => this.#run.mustStop() || (end < Infinity && performance.now() >= end);
    const solution = yield* this.#solve(withoutFlatCones(this.#program), mustStop);
    const { status, objective, bound } = solution;
    if (objective < cutoff || status === "unbounded") {
      return { ...solution, rowDuals: solution.rowDuals?.slice(0, this.#program.rowLower.length) ?? null };
    }
    return withoutPoint(status === "optimal" || bound >= cutoff ? "infeasible" : status, bound);
  }

  #load(program: ConicProgram): Stepper {
    if (!this.#stepper || !sharesLayout(this.#stepper.form.program, program)) {
      this.#stepper = new Stepper(new StandardForm(program));
    }
    this.#stepper.form.load(program);
    return this.#stepper;
  }

  *#solve(program: ConicProgram, mustStop: () => boolean): Pausable<Solution> {
    this.#multipliers = null;
    if (crosses(program.lower, program.upper) || crosses(program.rowLower, program.rowUpper)) {
      return withoutPoint("infeasible", Infinity);
    }
    if (mustStop()) return withoutPoint("stopped", -Infinity);
    const stepper = this.#load(program);
    if (breaksConstants(stepper.form)) return withoutPoint("infeasible", Infinity);
    this.#run.countSolverCalls(1);
    const findings = yield* followPath(stepper, this.#goal, mustStop);
    if (findings.verdict === "ray") return yield* this.#confirmUnbounded(program, mustStop);
    if (findings.verdict === "infeasible") {
      this.#multipliers = findings.infeasibility.vector;
      return withoutPoint("infeasible", Infinity);
    }
    this.#multipliers = findings.z.vector;
    return readSolution(stepper.form, findings, mustStop() ? "stopped" : "imprecise");
  }

  /** A ray makes the program unbounded only if some point is feasible. */
  *#confirmUnbounded(program: ConicProgram, mustStop: () => boolean): Pausable<Solution> {
    const { status, point } = yield* this.#solve({ ...program, costs: program.costs.map(() => 0) }, mustStop);
    if (status !== "optimal" || point === null)
      return withoutPoint(status, status === "infeasible" ? Infinity : -Infinity);
    return { ...withoutPoint("unbounded", -Infinity), point, objective: dot(program.costs, point) };
  }
}

/** The findings in the user's units. A point is given only if it passes a check against the program as written. */
function readSolution(form: StandardForm, findings: Findings, shortfall: "stopped" | "imprecise"): Solution {
  const { program, objectiveUnit } = form;
  const checked = (x: Float64Array | null): Float64Array | null => {
    const point = x && form.pointOf(x);
    return point && isFeasible(program, point) ? point : null;
  };
  const bound = (findings.bound + form.offset) * objectiveUnit;
  const optimum = findings.verdict === "optimal" ? checked(findings.x.vector) : null;
  const point = optimum ?? checked(findings.feasible.vector);
  if (point === null) return withoutPoint(shortfall, bound);
  const objective = dot(program.costs, point);
  if (!optimum) return { status: shortfall, point, objective, bound: Math.min(bound, objective), rowDuals: null };
  // Near an objective of 0, a difference that is mere noise would read as a wide relative gap.
  const isNoise = objective - bound <= TOLERANCES.noise * Math.min(1, objectiveUnit);
  const rowDuals = findings.z.vector && form.rowDualsOf(findings.z.vector);
  return { status: "optimal", point, objective, bound: isNoise ? objective : bound, rowDuals };
}
