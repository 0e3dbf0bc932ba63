import { dot, type Run } from "@io/core-lp/kit";
import type { AllowedWeights } from "../restrictions/allowed-weights";
import type { Cut } from "./pool";
import { evenUnits } from "./units";
import { sideOfRay, WeightProgram } from "./weight-program";

/** The nearest point of a box whose first `count` entries sum to 1: all of them shifted alike, then clamped. */
function ontoSimplex({ lower, upper }: AllowedWeights, count: number, point: Float64Array): Float64Array {
  const clamped = (shift: number): Float64Array =>
    point.map((value, at) => Math.min(Math.max(value + shift, lower[at]), upper[at]));
  const sumAt = (shift: number): number => clamped(shift).reduce((sum, value, at) => sum + (at < count ? value : 0), 0);
  // The sum is linear in the shift between two kinks, and beyond the outer ones.
  const inner = [lower, upper].flatMap((ends) => Array.from({ length: count }, (_, at) => ends[at] - point[at]));
  const kinks = Float64Array.from([0, ...inner.filter(Number.isFinite)]).sort();
  let [below, above] = [-1, kinks.length];
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (sumAt(kinks[middle]) < 1) below = middle;
    else above = middle;
  }
  const [from, to] = [kinks[below] ?? kinks[0] - 1, kinks[above] ?? kinks[below] + 1];
  const [low, high] = [sumAt(from), sumAt(to)];
  return clamped(high > low ? from + ((1 - low) * (to - from)) / (high - low) : to);
}

/** The allowed weights, less those under which a known ray makes a forward problem unbounded. */
export class Domain {
  #vertices: WeightProgram | undefined;

  /** `rays` may grow. */
  constructor(
    readonly run: Run,
    readonly allowed: AllowedWeights,
    readonly rays: readonly Cut<unknown>[] = [],
  ) {}

  /** No two allowed weights lie further apart. */
  get diameter(): number {
    const { box, isNormalized, names } = this.allowed;
    if (!box) return 0;
    const widths = box.upper.map((upper, at) => upper - box.lower[at]);
    const spare = names.reduce((rest, _, at) => rest - box.lower[at], 1);
    return Math.min(Math.sqrt(dot(widths, widths)), isNormalized ? Math.SQRT2 * spare : Infinity);
  }

  /** Each method begins with the weights nearest to these. */
  get equalWeights(): Float64Array {
    const { lower, names } = this.allowed;
    return lower.map((_, at) => (at < names.length ? 1 / names.length : 1));
  }

  /** The nearest weights in l2. Nothing, if there are none or a limit came first. */
  async project(point: Float64Array): Promise<Float64Array | undefined> {
    const { allowed, rays } = this;
    if (!allowed.box) return undefined;
    const { lower, upper, constraints, isNormalized, names } = allowed;
    if (rays.length === 0 && constraints.length === Number(isNormalized)) {
      if (isNormalized) return ontoSimplex(allowed, names.length, point);
      return point.map((value, at) => Math.min(Math.max(value, lower[at]), upper[at]));
    }
    const program = await WeightProgram.open(this.run, allowed, evenUnits(allowed), point);
    program.add(rays.map(sideOfRay));
    const nearest = await program.solve();
    program.close();
    return nearest;
  }

  /** The weights at which `costs·weights` is least. */
  async vertexFor(costs: Float64Array): Promise<Float64Array | undefined> {
    this.#vertices ??= await WeightProgram.open(this.run, this.allowed, evenUnits(this.allowed));
    this.#vertices.add(this.rays.map(sideOfRay));
    this.#vertices.minimize(costs);
    return this.#vertices.solve();
  }
}
