import { type Column, type Growing, GrowingSolver, rowOf, type Solution, type Term } from "@io/core-lp/kit";
import type { Average, GroupCut } from "../cuts/average";
import { addCoverRow } from "../cuts/cover";
import { cutAt } from "../cuts/tangents";
import type { Study } from "../study";

// The relaxation of one level's master, as one warm LP whose costs are counted in the study's unit. Its first columns
// are the sites, and the next one counts those that are open. Cuts on its averages come and go.

/** Bounds on the sites and on their count. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

interface Part {
  readonly average: Average;
  /** By group. */
  readonly columns: readonly number[];
}

interface MasterRow {
  /** Only those on the columns of a box. */
  readonly terms: readonly Term[];
  readonly source?: { readonly part: Part; readonly cut: GroupCut };
  /** The last solve in which it had a price. */
  usedAt: number;
}

/** Once so many cuts have come, or as many as it had, the master drops those that so many solves have not used. */
const [CUTS_BETWEEN_PURGES, IDLE_SOLVES] = [100, 30];

export class Master implements Growing {
  readonly widest: Box;
  readonly #sites: number;
  readonly #lower: number[] = [];
  readonly #upper: number[] = [];
  readonly #parts: Part[] = [];
  #rows: MasterRow[] = [];
  #coverRows = 0;
  #solves = 0;
  #cuts = 0;
  #purgeAt = CUTS_BETWEEN_PURGES;

  private constructor(
    private readonly study: Study,
    private readonly model: GrowingSolver,
  ) {
    const { limits } = study.supply.network;
    this.#sites = limits.costs.length;
    limits.costs.forEach((cost, site) => {
      this.addColumn({ cost: cost / study.unit, lower: limits.lower[site], upper: limits.upper[site] });
    });
    const count = this.addColumn({ upper: this.#sites });
    this.widest = { lower: Float64Array.from(this.#lower), upper: Float64Array.from(this.#upper) };
    this.addRow([...Array.from(limits.costs, (_, site): Term => [site, 1]), [count, -1]], 0, 0);
    for (let row = 0; row < limits.rowLower.length; row++) {
      const { indices, values, lower, upper } = rowOf(limits, row);
      const terms = Array.from(indices, (site, entry): Term => [site, values[entry]]);
      this.addRow(terms, lower, upper);
    }
  }

  static async open(study: Study): Promise<Master> {
    return new Master(study, await GrowingSolver.open(study.run, undefined, { repeated: true }));
  }

  addColumn(column: Column = {}): number {
    this.#lower.push(column.lower ?? 0);
    this.#upper.push(column.upper ?? Infinity);
    return this.model.addColumn(column);
  }

  addRow(terms: Iterable<Term>, lower: number, upper: number, source?: MasterRow["source"]): number {
    const all = [...terms];
    this.model.addRow(all, lower, upper);
    const onBox = all.filter(([column]) => column <= this.#sites);
    return this.#rows.push({ terms: onBox, source, usedAt: this.#solves }) - 1;
  }

  /** Gives an average this weight in the objective, and returns the column of each of its groups. */
  async addAverage(average: Average, weight: number): Promise<readonly number[]> {
    const { supply, run, unit } = this.study;
    await average.begin(supply.network.limits.upper, run);
    const columns = average.weights.map((probability, group) =>
      this.addColumn({ cost: weight * probability, lower: average.floors[group] / unit }),
    );
    const part = { average, columns };
    this.#parts.push(part);
    for (const cut of average.kept) this.#addCut(part, cut);
    return columns;
  }

  #addCut(part: Part, cut: GroupCut): void {
    const { unit } = this.study;
    const terms: Term[] = [[part.columns[cut.group], 1]];
    for (const [site, saving] of cut.savings.entries()) if (saving > 0) terms.push([site, saving / unit]);
    this.addRow(terms, cut.constant / unit, Infinity, { part, cut });
    this.#cuts++;
  }

  #excessOf({ columns }: Part, cut: GroupCut, point: Float64Array): number {
    return cutAt(cut, point) - this.study.unit * point[columns[cut.group]];
  }

  /** Adds the cuts made at the sites `open` that a solution misses by more than `tolerance`, and says if there were any. */
  async separate(open: Float64Array, point: Float64Array, tolerance: number): Promise<boolean> {
    if (this.study.cover.separate(open)) return true;
    this.#purge(point, tolerance);
    const known = this.#cuts;
    for (const part of this.#parts) {
      for (const cut of await part.average.cutsAt(open, this.study.run))
        if (this.#excessOf(part, cut, point) > tolerance) this.#addCut(part, cut);
    }
    return this.#cuts > known;
  }

  #purge(point: Float64Array, tolerance: number): void {
    if (this.#cuts < this.#purgeAt) return;
    const isIdle = this.#rows.map(
      ({ source, usedAt }) =>
        source && usedAt < this.#solves - IDLE_SOLVES && this.#excessOf(source.part, source.cut, point) < -tolerance,
    );
    const positions = [...isIdle.keys()].filter((row) => isIdle[row]);
    this.model.solver.removeRows(positions);
    this.#rows = this.#rows.filter((_, row) => !isIdle[row]);
    this.#cuts -= positions.length;
    this.#purgeAt = this.#cuts + Math.max(CUTS_BETWEEN_PURGES, this.#cuts / 2);
  }

  async solve(box: Box): Promise<Solution> {
    const { rows } = this.study.cover;
    while (this.#coverRows < rows.length) addCoverRow(this, rows[this.#coverRows++]);
    const [lower, upper] = [Float64Array.from(this.#lower), Float64Array.from(this.#upper)];
    lower.set(box.lower);
    upper.set(box.upper);
    this.model.solver.setBounds(lower, upper);
    const solution = await this.model.solve();
    this.#solves++;
    solution.rowDuals?.forEach((price, row) => {
      if (price !== 0) this.#rows[row].usedAt = this.#solves;
    });
    return solution;
  }

  /** By site, what the last solution's cost rises by at least, for each unit that it moves up from its bound. */
  reducedCosts(rowDuals: Float64Array): Float64Array {
    const reduced = this.study.supply.network.limits.costs.map((cost) => cost / this.study.unit);
    rowDuals.forEach((price, row) => {
      if (price === 0) return;
      for (const [site, value] of this.#rows[row].terms) if (site < this.#sites) reduced[site] -= price * value;
    });
    return reduced.map((cost) => cost * this.study.unit);
  }

  /** Leaves each average the cuts that are still here, for the next level. */
  close(): void {
    for (const part of this.#parts)
      part.average.kept = this.#rows.flatMap(({ source }) => (source?.part === part ? [source.cut] : []));
    this.model.close();
  }
}
