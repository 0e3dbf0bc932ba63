import type { Random } from "@io/core-lp/kit";
import { findPieces, linkNodes } from "@io/networks";
import { type State, sumBy, unitCount } from "../state/state";

// Coarsening by maximal matchings (section 6.2.1), and its boosted form (section 6.2.4, Algorithm 8). A plan of a coarse
// graph is a plan of the original, with the same populations, votes and borders.

/** By unit, its group, numbered from 0. Each group is connected. */
export type Grouping = Int32Array;

export interface CoarseningRule {
  readonly rounds: number;
  readonly matching: "random" | "population";
  /** After each graph, the weight of a contracted edge is multiplied by this, and that of any other divided. */
  readonly boost: number;
}

const groupCount = (groupOf: Grouping): number => groupOf.reduce((most, group) => Math.max(most, group), 0) + 1;

/** The graph of the groups, and by original edge the coarse one, which is -1 within a group. */
function contractLinks({ links }: State, groupOf: Grouping): { links: State["links"]; edgeOf: Int32Array } {
  const groups = groupCount(groupOf);
  const edges = new Map<number, number>();
  const edgeOf = links.from.map((from, edge) => {
    const [first, second] = [groupOf[from], groupOf[links.to[edge]]];
    if (first === second) return -1;
    const pair = Math.min(first, second) * groups + Math.max(first, second);
    const coarse = edges.get(pair) ?? edges.size;
    edges.set(pair, coarse);
    return coarse;
  });
  const from = Int32Array.from(edges.keys(), (pair) => Math.floor(pair / groups));
  const to = Int32Array.from(edges.keys(), (pair) => pair % groups);
  return { links: linkNodes(groups, from, to), edgeOf };
}

/** By coarse edge, the sum over the original edges that it stands for. */
const sumByEdge = (edgeOf: Int32Array, edges: number, values: Float64Array): Float64Array =>
  sumBy(
    edgeOf.map((edge) => edge + 1),
    edges + 1,
    values,
  ).subarray(1);

/** The state whose units are the groups, each at the center of its area. */
export function contract(state: State, groupOf: Grouping): State {
  const { links, edgeOf } = contractLinks(state, groupOf);
  const summed = (values: Float64Array): Float64Array => sumBy(groupOf, links.starts.length - 1, values);
  const area = summed(state.area);
  const shares = state.area.map((own, unit) => (area[groupOf[unit]] > 0 ? own : 1));
  const allShares = summed(shares);
  const averaged = (values: Float64Array): Float64Array =>
    summed(values.map((value, unit) => (value * shares[unit]) / allShares[groupOf[unit]]));
  return {
    ...state,
    links,
    lengths: sumByEdge(edgeOf, links.from.length, state.lengths),
    population: summed(state.population),
    votesA: summed(state.votesA),
    votesB: summed(state.votesB),
    area,
    x: averaged(state.x),
    y: averaged(state.y),
  };
}

/** Draws groupings of one state. Under a boost, each avoids the edges that earlier ones contracted. */
export class Coarsener {
  readonly #state: State;
  readonly #rule: CoarseningRule;
  readonly #random: Random;
  /** For each round, by original edge: how many more graphs have contracted it there than have not. */
  readonly #leads: Float64Array[] = [];

  constructor(state: State, rule: CoarseningRule, random: Random) {
    [this.#state, this.#rule, this.#random] = [state, rule, random];
  }

  next(): Grouping {
    let groupOf: Grouping = Int32Array.from({ length: unitCount(this.#state) }, (_, unit) => unit);
    for (let round = 0; round < this.#rule.rounds; round++) {
      this.#leads[round] ??= new Float64Array(this.#state.lengths.length);
      groupOf = this.#match(groupOf, this.#leads[round]);
    }
    return groupOf;
  }

  /** One round. A coarse edge takes the mean lead of the original edges that it stands for. */
  #match(groupOf: Grouping, leads: Float64Array): Grouping {
    const { links, edgeOf } = contractLinks(this.#state, groupOf);
    const { from, to } = links;
    const population = sumBy(groupOf, links.starts.length - 1, this.#state.population);
    const merged = sumByEdge(
      edgeOf,
      from.length,
      leads.map(() => 1),
    );
    // These are the logarithms of weight times draw, since the weights of a large ensemble would overflow.
    const keys = sumByEdge(edgeOf, from.length, leads).map((lead, edge) => {
      const mean = this.#rule.matching === "population" ? population[from[edge]] + population[to[edge]] : 1;
      const draw = -mean * Math.log(1 - this.#random.uniform());
      return (lead / merged[edge]) * Math.log(this.#rule.boost) + Math.log(draw + Number.MIN_VALUE);
    });
    const [isTouched, isContracted] = [new Uint8Array(population.length), new Uint8Array(from.length)];
    for (const edge of [...keys.keys()].sort((a, b) => keys[a] - keys[b])) {
      if (isTouched[from[edge]] || isTouched[to[edge]]) continue;
      isContracted[edge] = isTouched[from[edge]] = isTouched[to[edge]] = 1;
    }
    for (const [edge, coarse] of edgeOf.entries()) if (coarse >= 0) leads[edge] += isContracted[coarse] ? 1 : -1;
    const pairOf = findPieces(links, (edge) => isContracted[edge] === 1);
    return groupOf.map((group) => pairOf[group]);
  }
}
