import { dot, ProgramBuilder, type Row, rowFromTerms, type Term } from "@io/core-lp/kit";
import type { Plan } from "../../sites/limits";
import { type Coverage, coveredAt, sharesAt, utmostCovered, weighGroups } from "./coverage";
import { exactMethod } from "./exact";
import type { Frame } from "./frame";
import { denseRow, type Formulation, type Master } from "./master";

// Model (2) with a continuous share x_g of cover for each group, and the tangents (5) of the utility f:
//
//   maximize Σ p_i w_i   subject to   x_g <= Σ_{l covers g} y_l,   Q_i = d_i + Σ_g a_ig x_g,
//                                     w_i <= f(q) + f'(q) (Q_i - q),   and the limits on y
//
// Where f falls, a group cannot be declined: x_g >= y_l, which is (2c). A group with one site is that site's y.
//
// The tangents at the best plan are the objective, less a shortfall that the other tangents bound from below, so a
// linear utility leaves the plain model of maximal covering. The rows for Q_i are dense if every scenario has demand
// in most groups. The tangents are then summed over the scenarios into one row, and Q_i is not needed.

/** The rows for Q_i are cheap if they have at most this many nonzeros, or no more than the rows for x. */
const FEW_DEMANDS = 5_000;

/** A master in the making, with the sites and the groups. */
class Shares {
  readonly builder: ProgramBuilder;
  /** By group, its column. */
  readonly columns: Int32Array;
  readonly #width: number;

  constructor({ limits, groups, demands, utility }: Coverage) {
    const builder = ProgramBuilder.from(limits);
    const hasDemand = new Uint8Array(groups.starts.length - 1);
    for (const group of demands.indices) hasDemand[group] = 1;
    this.columns = Int32Array.from(hasDemand, (has, group) => {
      const sites = groups.indices.subarray(groups.starts[group], groups.starts[group + 1]);
      if (sites.length === 1 || !has) return sites[0];
      const share = builder.addColumn({ upper: 1 });
      builder.add({
        indices: [...sites, share],
        values: [...Array.from(sites, () => -1), 1],
        lower: -Infinity,
        upper: 0,
      });
      if (!utility.falls) return share;
      for (const site of sites) builder.add({ indices: [site, share], values: [1, -1], lower: -Infinity, upper: 0 });
      return share;
    });
    this.builder = builder;
    this.#width = builder.columnCount;
  }

  at(point: Float64Array): Float64Array {
    return Float64Array.from(this.columns, (column) => point[column]);
  }

  /** Weights of the groups as weights of their columns. */
  byColumn(weights: Float64Array): Float64Array {
    const sums = new Float64Array(this.#width);
    this.columns.forEach((column, group) => {
      sums[column] += weights[group];
    });
    return sums;
  }
}

/** By scenario, the line `constant + slope · (Q_i - d_i)`, in the master's units. */
function tangentsAt(
  { baselines }: Coverage,
  { outlines, unit }: Frame,
  covers: Float64Array,
): { constants: Float64Array; slopes: Float64Array } {
  const slopes = covers.map((covered, scenario) => outlines[scenario].slope(covered) / unit);
  const constants = covers.map(
    (covered, scenario) =>
      outlines[scenario].value(covered) / unit - slopes[scenario] * (covered - baselines[scenario]),
  );
  return { constants, slopes };
}

type Tangents = ReturnType<typeof tangentsAt>;

/** Adds the shortfall below the `first` tangents to a master, and returns the rows by which others bound it. */
type Shortfall = (coverage: Coverage, shares: Shares, first: Tangents) => (other: Tangents) => Row[];

const summed: Shortfall = (coverage, shares, first) => {
  const { probabilities } = coverage;
  const shortfall = shares.builder.addColumn({ cost: 1 });
  return ({ constants, slopes }) => {
    const weights = weighGroups(
      coverage,
      slopes.map((slope, scenario) => probabilities[scenario] * (first.slopes[scenario] - slope)),
    );
    const upper = dot(
      probabilities,
      constants.map((constant, scenario) => constant - first.constants[scenario]),
    );
    return [denseRow(shares.byColumn(weights), shortfall, -1, upper)];
  };
};

const separate: Shortfall = (coverage, { builder, columns }, first) => {
  const { demands, probabilities, baselines } = coverage;
  const totals = utmostCovered(coverage).map((utmost, scenario) => utmost - baselines[scenario] || 1);
  const own = Array.from(totals, (total, scenario) => {
    // Q_i is counted in ten-thousandths of the scenario's demand, as fine as the objective is.
    const unit = total / 1e4;
    const [cover, shortfall] = [builder.addColumn(), builder.addColumn({ cost: probabilities[scenario] })];
    const terms: Term[] = [[cover, -1]];
    for (let entry = demands.starts[scenario]; entry < demands.starts[scenario + 1]; entry++) {
      terms.push([columns[demands.indices[entry]], demands.values[entry] / unit]);
    }
    builder.addRow(terms, 0, 0);
    return { cover, shortfall, unit };
  });
  return ({ constants, slopes }) =>
    own.map(({ cover, shortfall, unit }, scenario) =>
      rowFromTerms(
        [
          [cover, (first.slopes[scenario] - slopes[scenario]) * unit],
          [shortfall, -1],
        ],
        -Infinity,
        constants[scenario] - first.constants[scenario],
      ),
    );
};

function build(coverage: Coverage, frame: Frame, best: Plan, shortfall: Shortfall): Master {
  const { probabilities, utility } = coverage;
  const shares = new Shares(coverage);
  const tangents = (share: Float64Array): Tangents => tangentsAt(coverage, frame, coveredAt(coverage, share));
  const first = tangents(sharesAt(coverage, best));
  const weights = weighGroups(
    coverage,
    first.slopes.map((slope, scenario) => probabilities[scenario] * slope),
  );
  shares.byColumn(weights).forEach((weight, column) => {
    shares.builder.changeColumn(column, { cost: -weight });
  });
  const rowsOf = utility.isLinear ? (): Row[] => [] : shortfall(coverage, shares, first);
  return {
    program: shares.builder.build(),
    offset: frame.unit * dot(probabilities, first.constants),
    cutsAt: (plan) => rowsOf(tangents(sharesAt(coverage, plan))),
    cutsBetween: (point) => rowsOf(tangents(shares.at(point))),
  };
}

const formulate: Formulation = (coverage, frame, best, attempt) => {
  const isCheap = coverage.demands.values.length <= Math.max(FEW_DEMANDS, coverage.groups.indices.length);
  return build(coverage, frame, best, (isCheap && coverage.baselines.length > 1) || attempt > 0 ? separate : summed);
};

export const compact = exactMethod(
  "One MILP with a variable for each group of customers, and tangents of the utility as they are needed. The default.",
  formulate,
);
