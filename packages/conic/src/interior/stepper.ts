import { type Block, columnReader } from "./blocks/block";
import { NonnegativeBlock } from "./blocks/nonnegative";
import { SecondOrderBlock } from "./blocks/second-order";
import { SemidefiniteBlock, Workspace } from "./blocks/semidefinite";
import { Iterate } from "./iterate";
import { orderOfTriangle } from "./layout";
import { NewtonSystem } from "./newton-system";
import type { StandardForm } from "./standard-form";

function blocksOf({ matrix, layout }: StandardForm): Block[] {
  const columnsOf = columnReader(matrix, layout.columns.length);
  const spaces = new Map<number, Workspace>();
  const cones = layout.spans.map(({ kind, from, size }): Block => {
    if (kind !== "semidefinite") return new SecondOrderBlock(columnsOf(from, size), from, size, kind === "rotated");
    const space = spaces.get(size) ?? new Workspace(orderOfTriangle(size));
    spaces.set(size, space);
    return new SemidefiniteBlock(columnsOf(from, size), from, space);
  });
  return [new NonnegativeBlock(matrix, layout.equalities, layout.sides.length - layout.equalities), ...cones];
}

/** The steps of an iteration, which move a point of the embedding. */
export class Stepper {
  readonly point: Iterate;
  readonly #blocks: readonly Block[];
  readonly #system: NewtonSystem;
  readonly #right: Float64Array;
  /** dx, dz and dτ / τ. */
  readonly #direction: Float64Array;
  readonly #dz: Float64Array;
  readonly #ds: Float64Array;
  readonly #correction: Float64Array;
  #dTau = Number.NaN;
  #dKappa = Number.NaN;

  constructor(readonly form: StandardForm) {
    const [columns, rows] = [form.costs.length, form.sides.length];
    this.#blocks = blocksOf(form);
    const degree = this.#blocks.reduce((sum, block) => sum + block.degree, 1);
    this.point = new Iterate(form, degree);
    this.#system = new NewtonSystem(form, this.#blocks, this.point);
    this.#right = new Float64Array(columns + rows + 1);
    this.#direction = new Float64Array(columns + rows + 1);
    this.#dz = this.#direction.subarray(columns, columns + rows);
    this.#ds = new Float64Array(rows);
    this.#correction = new Float64Array(rows);
  }

  start(): void {
    const { point } = this;
    for (const vector of [point.x, point.s, point.z]) vector.fill(0);
    for (const block of this.#blocks) block.start(this.form.sides, point.s, point.z);
    point.tau = point.kappa = 1;
    this.#system.reset();
  }

  /** Finds the scaling of every cone. Fails if rounding has put the point outside one. */
  rescale(): boolean {
    const { mu, s, z } = this.point;
    return mu > 0 && this.#blocks.every((block) => block.rescale(s, z));
  }

  /** Factors the Newton system. Fails only if told to stop. */
  factor(shift: number, mustStop: () => boolean): boolean {
    return this.#system.factor(shift, mustStop);
  }

  /** Aims straight at a solution, and returns the longest step that way. */
  predict(): number {
    this.#correction.fill(0);
    return this.#findDirection(1, 0, 1, true);
  }

  /**
   * Aims at the central point with `centering` times the present μ, and allows for `weight` times the curvature that
   * the prediction met (Mehrotra, 1992). Returns the longest step that way, up to `limit`.
   */
  correct(centering: number, weight: number, limit: number): number {
    const target = centering * this.point.mu;
    for (const block of this.#blocks) block.correct(target, weight, this.#correction);
    return this.#findDirection(1 - centering, weight * this.#dTau * this.#dKappa - target, limit);
  }

  /** A full step would remove the share `reduction` of every residual. */
  #findDirection(reduction: number, tauCorrection: number, limit: number, isPrediction = false): number {
    const { x, s, tau, kappa, columnResiduals, rowResiduals, gapResidual } = this.point;
    const { matrix, sides, layout } = this.form;
    const [right, direction, ds] = [this.#right, this.#direction, this.#ds];
    const last = right.length - 1;
    const kappaDrop = kappa + tauCorrection / tau;
    for (let column = 0; column < x.length; column++) right[column] = -reduction * columnResiduals[column];
    for (let row = 0; row < s.length; row++) {
      right[x.length + row] = s[row] + this.#correction[row] - reduction * rowResiduals[row];
    }
    right[last] = kappaDrop - reduction * gapResidual;
    this.#system.solve(right, direction, isPrediction);
    if (!Number.isFinite(direction[last])) return 0;

    this.#dTau = direction[last] * tau;
    this.#dKappa = -kappaDrop - direction[last] * kappa;
    // Taking ds from the rows' own equation keeps the errors of the solve out of the primal residual.
    const { starts, indices, values } = matrix;
    for (let row = layout.equalities; row < s.length; row++) {
      let rest = sides[row] * this.#dTau - reduction * rowResiduals[row];
      for (let at = starts[row]; at < starts[row + 1]; at++) rest -= values[at] * direction[indices[at]];
      ds[row] = rest;
    }

    let step = limit;
    if (this.#dTau < 0) step = Math.min(step, -tau / this.#dTau);
    if (this.#dKappa < 0) step = Math.min(step, -kappa / this.#dKappa);
    for (const block of this.#blocks) step = block.longestStep(ds, this.#dz, step);
    return step;
  }

  move(step: number): void {
    const { point } = this;
    const { x, s, z } = point;
    for (let column = 0; column < x.length; column++) x[column] += step * this.#direction[column];
    for (let row = 0; row < z.length; row++) {
      s[row] += step * this.#ds[row];
      z[row] += step * this.#dz[row];
    }
    point.tau += step * this.#dTau;
    point.kappa += step * this.#dKappa;
  }
}
