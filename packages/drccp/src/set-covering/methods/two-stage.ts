import { ProgramBuilder, type Row, rowFromTerms, type Term, TOLERANCES } from "@io/core-lp/kit";
import { addExemptions, addSites } from "./columns";
import { type Cover, distanceOf, marginAt, sumOver } from "./cover";
import { type Arena, exactMethod, searchModel } from "./exact";
import { chordRamp, hullRamps, type Polymatroid, tightestCut } from "./hull-cuts";
import type { LazyModel } from "./lazy-search";
import { levelModel } from "./level-model";
import { type BaseInequality, type Choice, mixingCuts } from "./mixing-cuts";

// The master (MP) of Shen and Jiang (Proposition 6), with w = −z:
//
//   minimize c·u   subject to   Σ p[j] · w[j] ≤ ε·γ − δ,   γ − w[j] ≤ f(margin of sample j),   w ≥ 0.
//
// The last rows come as cuts, from the customer with the least margin. A safe plan has a γ from f(1) to f of the
// largest depth. In a packing, an exemption lifts its customer's cuts from f(1), which it is sure of, to that largest γ.

type Cuts = "benders" | "single" | "cross";

/** Encodes γ by a binary for each value that it can take (Proposition 11). */
function addChoices(builder: ProgramBuilder, threshold: number, values: readonly number[]): Choice[] {
  const choices = values.map((value) => ({ value, column: builder.addColumn({ upper: 1, integer: true }) }));
  builder.addRow(sumOver(choices.map(({ column }) => column)), 1, 1);
  builder.addRow([[threshold, -1], ...choices.map(({ column, value }): Term => [column, value])], 0, 0);
  return choices;
}

/** f between whole margins, and the identity below 0 (Proposition 4). */
function interpolated(cover: Cover, margin: number): number {
  if (margin <= 0) return margin;
  const above = Math.ceil(margin);
  return distanceOf(cover, above) - (above - margin) * (distanceOf(cover, above) - distanceOf(cover, above - 1));
}

function masterModel(cover: Cover, depths: readonly number[], cuts: Cuts): LazyModel {
  const { weights, customerCount, risk, radius } = cover;
  const values = depths.map((depth) => distanceOf(cover, depth));
  const largest = values[values.length - 1];
  const lift = largest - 1;
  const builder = new ProgramBuilder();
  addSites(builder, cover);
  const exempt = lift > 0 ? addExemptions(builder, cover) : [];
  const threshold = builder.addColumn({ lower: 1, upper: largest });
  const shortfalls = Array.from(weights, () => builder.addColumn({ upper: largest }));
  const scale = weights.length;
  const losses = shortfalls.map((column, sample): Term => [column, scale * weights[sample]]);
  builder.addRow([...losses, [threshold, -scale * risk]], -Infinity, -scale * radius);
  const choices = cuts === "cross" ? addChoices(builder, threshold, values) : [];

  /** The row of a sample that is nearest to failing, as in Proposition 7. */
  function weakestRow(sample: number, point: Float64Array): number {
    let [weakest, least] = [0, Infinity];
    for (let customer = 0; customer < customerCount; customer++) {
      const row = sample * customerCount + customer;
      const lifted = exempt.length > 0 ? lift * point[exempt[customer]] : 0;
      const distance = interpolated(cover, marginAt(cover, row, point)) + lifted;
      if (distance < least) [weakest, least] = [row, distance];
    }
    return weakest;
  }

  function separate(point: Float64Array): Row[] {
    const rows: Row[] = [];
    const bases: BaseInequality[] = [];
    shortfalls.forEach((shortfall, sample) => {
      const row = weakestRow(sample, point);
      const exemption = exempt.length > 0 ? [exempt[row % customerCount]] : [];
      const needed = point[threshold] - point[shortfall] - (exemption.length > 0 ? lift * point[exemption[0]] : 0);
      const addIfBroken = ({ constant, sites, increments, value }: Polymatroid): void => {
        if (value >= needed - TOLERANCES.feasibility) return;
        const terms = sites.map((site, rank): Term => [site, increments[rank]]);
        const lifts = exemption.map((column): Term => [column, lift]);
        rows.push(rowFromTerms([...terms, ...lifts, [shortfall, 1], [threshold, -1]], -constant, Infinity));
      };
      const chord = chordRamp(cover, row, Math.max(1, Math.ceil(marginAt(cover, row, point) - TOLERANCES.noise)));
      addIfBroken(tightestCut(cover, row, [chord], point));
      if (cuts === "benders") return;
      const hull = tightestCut(cover, row, [chord, ...hullRamps(cover, row)], point);
      addIfBroken(hull);
      if (cuts === "single" || hull.slope === 0) return;
      const counted = sumOver(hull.sites.filter((_, rank) => hull.increments[rank] > 0));
      const lifts = exemption.map((column): Term => [column, Math.ceil(lift / hull.slope)]);
      bases.push({ shortfall, slope: hull.slope, constant: hull.constant, terms: [...counted, ...lifts] });
    });
    return [...rows, ...mixingCuts(bases, choices, point)];
  }
  return { program: builder.build(), separate };
}

const searchWith =
  (cuts: Cuts) =>
  async ({ cover, depths, best, context, raise }: Arena): Promise<void> => {
    await best.improve();
    if (context.run.mustStop()) return;
    // At radius 0 the master would allow γ = 0, and so any plan. The sample-average model takes its place.
    const model = cover.radius === 0 ? levelModel(cover, 1) : masterModel(cover, depths, cuts);
    await searchModel(model, best, context.run, raise);
  };

export const twoStage = exactMethod(
  "One master, with a Benders cut from each sample's weakest customer.",
  searchWith("benders"),
);

export const singleCuts = exactMethod(
  "As two-stage, adding the cuts that describe the convex hull for one sample and customer.",
  searchWith("single"),
);

export const crossCuts = exactMethod(
  "As single-cuts, adding lifted mixing inequalities across samples.",
  searchWith("cross"),
);
