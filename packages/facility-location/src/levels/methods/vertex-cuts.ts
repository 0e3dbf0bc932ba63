import {
  type Affine,
  columnOf,
  combine,
  constantOf,
  type Growing,
  largestMagnitude,
  nearestPowerOfTwo,
  type Region,
  rowOf,
  type Term,
} from "@io/core-lp/kit";
import { type Atom, type DualRows, listedAtoms } from "@io/uncertainty";
import type { Tangent } from "../cuts/tangents";
import type { Study } from "../study";

// A dual vertex, with the customers' prices ν and the sites' rents μ, bounds the cost of shipping every demand:
//
//   Q(x, d) >= Σᵢ dᵢ·slopeᵢ(x) − Σⱼ capacityⱼ·μⱼ·xⱼ,     slopeᵢ(x) = νᵢ − Σⱼ max(0, νᵢ − costᵢⱼ − μⱼ)·xⱼ.
//
// The papers' slope is ν alone; the rest comes from the rows zᵢⱼ <= dᵢ·xⱼ. A source's α must cover this, less the
// penalty, over the whole support. That is its value at the source's center plus the most that a move can gain, whose
// LP dual is linear: (8b, c) of Saif and Delage for a ball, and (C.3) and (C.4) of Tsang and Shehadeh for moments.

/** Adds `column >= expression` for each expression, and returns the column, which is never negative. */
function addLargest(master: Growing, expressions: readonly Affine[]): number {
  const column = master.addColumn();
  for (const { constant, terms } of expressions)
    master.addRow([[column, 1], ...terms.map(([other, value]): Term => [other, -value])], constant, Infinity);
  return column;
}

export class VertexCuts {
  readonly #radius: Affine;
  /** By customer, what a unit above its mean is charged, and what a unit below it is paid. */
  readonly #moments: { up: Affine; down: Affine }[] = [];

  constructor(
    private readonly master: Growing,
    private readonly dual: DualRows,
    private readonly study: Study,
  ) {
    const { radius, conditions } = dual.charges();
    this.#radius = radius;
    study.supply.demand.set.regimes[0].conditions.forEach(({ of, expression }, index) => {
      const [[customer]] = expression.terms;
      const { up, down } = this.#moments[customer] ?? { up: constantOf(0), down: constantOf(0) };
      const plus = (price: Affine, sign: number): Affine =>
        combine([
          [price, 1],
          [conditions[index], sign],
        ]);
      this.#moments[customer] = { up: plus(up, 1), down: plus(down, of === "value" ? 1 : -1) };
    });
  }

  /**
   * One more unit costs between a customer's cheapest way and its penalty, so its prices need not leave that range.
   * This is (C.18), and for a customer with a cap it implies (C.23).
   */
  boundPrices(): void {
    const { supply, unit } = this.study;
    const { penalties, lanes } = supply.network;
    this.#moments.forEach(({ up, down }, customer) => {
      const costs = lanes.values.subarray(lanes.starts[customer], lanes.starts[customer + 1]);
      const least = costs.reduce((left, right) => Math.min(left, right), penalties[customer]);
      if (least < Infinity) this.master.addRow(down.terms, least / unit, Infinity);
      if (penalties[customer] < Infinity) this.master.addRow(up.terms, -Infinity, penalties[customer] / unit);
    });
  }

  #slopesOf({ prices, rents }: Tangent): Affine[] {
    const { supply, unit } = this.study;
    const { starts, indices, values } = supply.network.lanes;
    return Array.from(prices, (price, customer) => {
      const terms: Term[] = [];
      for (let lane = starts[customer]; lane < starts[customer + 1]; lane++) {
        const gain = price - values[lane] - rents[indices[lane]];
        if (gain > 1e-12 * price) terms.push([indices[lane], -gain / unit]);
      }
      return { constant: price / unit, terms };
    });
  }

  /** On a box, under moments or `l1`, each demand moves on its own. Cost rises with demand, so in a ball only up. */
  #gainApart(slopes: readonly Affine[], center: Float64Array, { lower, upper }: Region): Term[] {
    return slopes.flatMap((slope, customer): Term[] => {
      const { up, down } = this.#moments[customer] ?? { up: this.#radius };
      const moves = [[upper[customer], up] as const, ...(down ? [[lower[customer], down] as const] : [])];
      const gains = moves.flatMap(([end, price]) => {
        const move = end - center[customer];
        return move === 0
          ? []
          : [
              combine([
                [slope, move],
                [price, -move],
              ]),
            ];
      });
      return gains.length > 0 ? [[addLargest(this.master, gains), 1]] : [];
    });
  }

  /** Each limit of the region has a multiplier, and what they leave of the slopes has a dual norm of at most λ. */
  #gainTogether(slopes: readonly Affine[], center: Float64Array, region: Region): Term[] {
    const { master } = this;
    const length = nearestPowerOfTwo(largestMagnitude(region.upper.map((top, at) => top - region.lower[at])) || 1);
    const rests = slopes.map((slope): [Affine, number][] => [[slope, length]]);
    const gain: Term[] = [];
    function addLimit(terms: readonly Term[], end: number, sign: number): void {
      if (!Number.isFinite(end)) return;
      const [size, column] = [largestMagnitude(terms.map(([, value]) => value)) || 1, master.addColumn()];
      const room = sign * terms.reduce((left, [customer, value]) => left - value * center[customer], end);
      gain.push([column, Math.max(0, room) / (size * length)]);
      for (const [customer, value] of terms) rests[customer].push([columnOf(column), (-sign * value) / size]);
    }
    const isBox = region.rowLower.length === 0;
    region.upper.forEach((top, customer) => {
      addLimit([[customer, 1]], top, 1);
      if (!isBox) addLimit([[customer, 1]], region.lower[customer], -1);
    });
    for (let row = 0; row < region.rowLower.length; row++) {
      const { indices, values, lower, upper } = rowOf(region, row);
      const terms = Array.from(indices, (customer, entry): Term => [customer, values[entry]]);
      addLimit(terms, upper, 1);
      addLimit(terms, lower, -1);
    }
    const sizes = rests.map(combine).map((rest) => addLargest(master, isBox ? [rest] : [rest, combine([[rest, -1]])]));
    const sums = this.study.supply.demand.set.ball?.norm === "l1" ? sizes.map((size) => [size]) : [sizes];
    const budget = combine([[this.#radius, -length]]).terms;
    for (const sum of sums) master.addRow([...sum.map((size): Term => [size, 1]), ...budget], -Infinity, 0);
    return gain;
  }

  /** Adds the cut of a vertex for the source whose center is `home`. */
  add(tangent: Tangent, home: Atom): void {
    const { supply, unit } = this.study;
    const { set } = supply.demand;
    const slopes = this.#slopesOf(tangent);
    const rent = Array.from(
      tangent.rents,
      (price, site): Term => [site, price && (-price * supply.network.capacities[site]) / unit],
    );
    const valueAt = (point: Float64Array, gain: readonly Term[] = []): Affine =>
      combine([
        [{ constant: 0, terms: [...rent, ...gain] }, 1],
        ...slopes.map((slope, at) => [slope, point[at]] as const),
      ]);
    if (set.support.type === "finite") {
      for (const atom of listedAtoms(set, home.source)) this.dual.add(atom, valueAt(atom.point));
      return;
    }
    const { region } = set.support;
    const isApart = region.rowLower.length === 0 && set.ball?.norm !== "linf";
    const gain = isApart ? this.#gainApart(slopes, home.point, region) : this.#gainTogether(slopes, home.point, region);
    this.dual.add(home, valueAt(home.point, gain));
  }
}
