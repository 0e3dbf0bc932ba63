import { dot, type SparseMatrix, transpose } from "@io/core-lp/kit";
import type { Network } from "../../supply/network";
import { PartialFlow } from "./partial-flow";

// At any prices ν up to the penalties, shipping a demand d from the sites x costs at least
//
//   Σᵢ νᵢ·dᵢ − Σⱼ savingⱼ·xⱼ,     savingⱼ = max { Σᵢ (νᵢ − costᵢⱼ)·zᵢ : Σᵢ zᵢ <= capacityⱼ, 0 <= zᵢ <= dᵢ }.
//
// Each saving is a continuous knapsack, and its dual is the site's rent μⱼ. The papers' cut has capacityⱼ·μⱼ in its
// place, with a rent that outbids every customer. That is the same for an open site, and far more for a closed one.

/** No plan `x` ships a demand for less than `constant − savings·x`. */
export interface Cut {
  readonly constant: number;
  readonly savings: Float64Array;
}

export interface Tangent extends Cut {
  /** By customer. */
  readonly prices: Float64Array;
  /** By site, the price of its capacity. */
  readonly rents: Float64Array;
}

export const cutAt = ({ constant, savings }: Cut, open: Float64Array): number => constant - dot(savings, open);

/** On a cost that is never below a floor, a site that brings a cut down to there need not bring it further. */
export function downTo(floor: number, { constant, savings }: Cut): Cut {
  const most = Math.max(0, constant - floor);
  return { constant, savings: savings.map((saving) => Math.min(saving, most)) };
}

/** Lower bounds on the cost of shipping that are exact at given sites, which may be open in part. */
export class Tangents {
  /** The lanes, with a line for each site. */
  readonly #bySite: SparseMatrix;
  readonly #flow: PartialFlow;
  readonly #gains: Float64Array;
  readonly #amounts: Float64Array;

  constructor(private readonly network: Network) {
    this.#bySite = transpose(network.lanes, network.capacities.length);
    this.#flow = new PartialFlow(network);
    [this.#gains, this.#amounts] = [network.penalties.slice(), network.penalties.slice()];
  }

  touch(open: Float64Array): this {
    this.#flow.setOpen(open);
    return this;
  }

  /** The gain of the customer at which a capacity runs out, among the first `size` that gain, by quickselect. */
  #marginalGain(size: number, capacity: number): number {
    const [gains, amounts] = [this.#gains, this.#amounts];
    let [left, rent] = [capacity, 0];
    while (size > 0) {
      const pivot = gains[size >> 1];
      let [above, level] = [0, 0];
      for (let entry = 0; entry < size; entry++) {
        if (gains[entry] > pivot) above += amounts[entry];
        else if (gains[entry] === pivot) level += amounts[entry];
      }
      if (above <= left && above + level > left) return pivot;
      const side = above > left ? 1 : -1;
      if (side > 0) rent = pivot;
      else left -= above + level;
      let kept = 0;
      for (let entry = 0; entry < size; entry++) {
        if (side * (gains[entry] - pivot) <= 0) continue;
        gains[kept] = gains[entry];
        amounts[kept++] = amounts[entry];
      }
      size = kept;
    }
    return rent;
  }

  /** Exact at the sites last touched. */
  at(demand: Float64Array): Tangent {
    return this.pricedAt(demand, this.#flow.pricesAt(demand));
  }

  pricedAt(demand: Float64Array, prices: Float64Array): Tangent {
    const { capacities } = this.network;
    const { starts, indices, values } = this.#bySite;
    const [gains, amounts] = [this.#gains, this.#amounts];
    const [savings, rents] = [new Float64Array(capacities.length), new Float64Array(capacities.length)];
    for (let site = 0; site < capacities.length; site++) {
      let [size, wanted, saving] = [0, 0, 0];
      for (let lane = starts[site]; lane < starts[site + 1]; lane++) {
        const gain = prices[indices[lane]] - values[lane];
        if (gain <= 0) continue;
        const amount = demand[indices[lane]];
        gains[size] = gain;
        amounts[size++] = amount;
        wanted += amount;
        saving += gain * amount;
      }
      if (wanted > capacities[site]) {
        const rent = this.#marginalGain(size, capacities[site]);
        saving = rent * capacities[site];
        for (let lane = starts[site]; lane < starts[site + 1]; lane++) {
          const gain = prices[indices[lane]] - values[lane] - rent;
          if (gain > 0) saving += gain * demand[indices[lane]];
        }
        rents[site] = rent;
      }
      savings[site] = saving;
    }
    return { constant: dot(prices, demand), savings, prices, rents };
  }
}
