import { type Affine, affineAt } from "@io/core-lp/kit";
import { allowanceOf, descending, upperQuantile } from "../../../formulations/allowance";
import type { LeftHandBlock } from "../../../formulations/left-hand";

// Of any samples that weigh more than may fail, a safe plan meets one: a witness j. Sample i's slack is then at least
// the least of s[i] - s[j] over the plans that matter, and a quantile over j of those leads bounds it from below. This
// is the quantile of a right-hand row in another form. The samples nearest to failing make the best witnesses.

/** The witnesses weigh this many times the risk. */
const WITNESSES_OVER_RISK = 2.5;

/** A box and one row around the plans that matter, in the columns that multiply a parameter. */
export interface Enclosure {
  readonly columns: readonly number[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** `costs · x <= budget`. */
  readonly costs: Float64Array;
  readonly budget: number;
}

/** A bound on `slopes · x` with the budget priced in. Any price from 0 up gives a true one. */
function leastAtPrice(slopes: Float64Array, { lower, upper, costs, budget }: Enclosure, price: number): number {
  let least = price > 0 ? -price * budget : 0;
  for (let place = 0; place < slopes.length; place++) {
    const slope = slopes[place] + price * costs[place];
    if (slope !== 0) least += slope * (slope > 0 ? lower[place] : upper[place]);
  }
  return least;
}

/** The second price is exact if the whole budget can go into the column where it does most harm. */
function leastOver(slopes: Float64Array, enclosure: Enclosure): number {
  const { costs } = enclosure;
  let price = 0;
  for (let place = 0; place < slopes.length; place++)
    if (costs[place] > 0) price = Math.max(price, -slopes[place] / costs[place]);
  return Math.max(leastAtPrice(slopes, enclosure, 0), leastAtPrice(slopes, enclosure, price));
}

function slopesOf({ terms }: Affine, { columns }: Enclosure): Float64Array {
  const coefficients = new Map(terms);
  return Float64Array.from(columns, (column) => coefficients.get(column) ?? 0);
}

/** For one row, by how much a sample's slack at least passes that of a witness. */
export function leadOverWitness(
  block: LeftHandBlock,
  row: number,
  enclosure: Enclosure,
  plan: Float64Array,
): (sample: number) => number {
  const { weights, risk, radius } = block;
  const slacks = block.slacks.map((rows) => rows[row]);
  let weight = 0;
  const witnesses = descending(Float64Array.from(slacks, (slack) => -affineAt(slack, plan))).filter((sample) => {
    weight += weights[sample];
    return weight - weights[sample] <= WITNESSES_OVER_RISK * risk;
  });
  const theirSlopes = witnesses.map((witness) => slopesOf(slacks[witness], enclosure));
  const allowance = {
    ...allowanceOf(weights, risk, radius > 0),
    weights: Float64Array.from(witnesses, (witness) => weights[witness]),
  };
  const difference = new Float64Array(enclosure.columns.length);
  return (sample) => {
    const own = slopesOf(slacks[sample], enclosure);
    const leads = Float64Array.from(witnesses, (witness, index) => {
      for (let place = 0; place < own.length; place++) difference[place] = own[place] - theirSlopes[index][place];
      return slacks[sample].constant - slacks[witness].constant + leastOver(difference, enclosure);
    });
    return upperQuantile(leads, allowance);
  };
}
