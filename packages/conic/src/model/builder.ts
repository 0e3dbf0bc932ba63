import {
  type Affine,
  boundLinearNorm,
  LIMITS,
  NONZEROS_RULE,
  type Norm,
  type Program,
  ProgramBuilder,
  type Region,
  unsupported,
} from "@io/core-lp/kit";
import { type Cone, type ConicProgram, expressionsOf } from "./program";

const isConstant = ({ terms }: Affine): boolean => terms.every(([, coefficient]) => coefficient === 0);

const isZero = (expression: Affine): boolean => expression.constant === 0 && isConstant(expression);

/** The entries, with all constant ones merged into one of the same l2 norm, or into none. */
function mergeConstants(entries: readonly Affine[]): Affine[] {
  const varying = entries.filter((entry) => !isConstant(entry));
  const constant = Math.sqrt(entries.filter(isConstant).reduce((sum, entry) => sum + entry.constant ** 2, 0));
  return constant === 0 ? varying : [...varying, { constant, terms: [] }];
}

/** Builds a program with cones. A cone that rows can state exactly becomes those rows. */
export class ConicBuilder extends ProgramBuilder {
  readonly #cones: Cone[];
  #coneNonzeros = 0;

  /** Starts from a program, whose columns, rows and cones keep their positions, or from nothing. */
  constructor(start?: Region & Partial<Program> & Partial<ConicProgram>) {
    super(start);
    this.#cones = [...(start?.cones ?? [])];
  }

  /** Starts from a region, without the costs that it may have. */
  static override from(region: Region & Partial<ConicProgram>): ConicBuilder {
    return new ConicBuilder({ ...region, costs: undefined, squares: undefined });
  }

  /** Requires `‖entries‖₂ <= bound`. */
  addSecondOrder(bound: Affine, entries: readonly Affine[]): void {
    const merged = mergeConstants(entries);
    if (isZero(bound)) this.#addZeros(merged);
    else if (merged.length <= 1) boundLinearNorm(this, "linf", bound, merged);
    else this.#addCone({ kind: "second-order", bound, entries: merged });
  }

  /** Requires `Σ entries² <= first · second`, and that neither factor is negative. */
  addRotated(first: Affine, second: Affine, entries: readonly Affine[]): void {
    const merged = mergeConstants(entries);
    if (merged.length > 0 && !isZero(first) && !isZero(second)) {
      this.#addCone({ kind: "rotated", first, second, entries: merged });
      return;
    }
    this.#addZeros(merged);
    for (const { terms, constant } of [first, second]) this.addRow(terms, 0 - constant, Infinity);
  }

  /** Requires a symmetric matrix to have no negative eigenvalue. Row `i` of its lower triangle has `i + 1` entries. */
  addSemidefinite(lowerTriangle: readonly (readonly Affine[])[]): void {
    const faulty = lowerTriangle.findIndex((row, index) => row.length !== index + 1);
    if (faulty >= 0) throw new RangeError(`row ${faulty} of a lower triangle must have ${faulty + 1} entries`);
    const [top, next] = lowerTriangle;
    const empty = lowerTriangle.findIndex((row, index) => isZero(row[index]));
    if (empty >= 0) {
      // A zero on the diagonal leaves the cone no interior. Its row and column must vanish, and the rest has one.
      this.#addZeros(lowerTriangle.flatMap((row, index) => (index === empty ? row : row.slice(empty, empty + 1))));
      this.addSemidefinite(lowerTriangle.toSpliced(empty, 1).map((row) => row.toSpliced(empty, 1)));
    } else if (lowerTriangle.length === 1) this.addRow(top[0].terms, 0 - top[0].constant, Infinity);
    else if (lowerTriangle.length === 2) this.addRotated(top[0], next[1], [next[0]]);
    else if (lowerTriangle.length > 2) this.#addCone({ kind: "semidefinite", lowerTriangle });
  }

  /** Requires `‖entries‖ <= bound` in any norm. Only `l2` can need a cone. */
  boundNorm(norm: Norm, bound: Affine, entries: readonly Affine[]): void {
    if (norm === "l2") this.addSecondOrder(bound, entries);
    else boundLinearNorm(this, norm, bound, entries);
  }

  #addZeros(entries: readonly Affine[]): void {
    for (const entry of entries) if (!isZero(entry)) this.addRow(entry.terms, 0 - entry.constant, 0 - entry.constant);
  }

  #addCone(cone: Cone): void {
    for (const { terms } of expressionsOf(cone)) this.#coneNonzeros += terms.length;
    if (this.#coneNonzeros > LIMITS.nonzeros) throw unsupported(`the model to solve is too large: ${NONZEROS_RULE}`);
    this.#cones.push(cone);
  }

  override build(): ConicProgram {
    return { ...super.build(), cones: [...this.#cones] };
  }
}
