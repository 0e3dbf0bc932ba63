import { centerOf } from "./spread";
import { type Metric, membersOf, type Plan, type State, sumBy, toleratedImbalance } from "./state";

// The metrics of Smith and Boutilier's section 6.1, each to be minimized.

/** All that the metrics need to know of a plan. */
export interface Tally {
  /** These three go by district. */
  readonly population: Float64Array;
  readonly votesA: Float64Array;
  readonly votesB: Float64Array;
  /** The sum of the districts' spreads. */
  spread: number;
  /** The length of the edges between districts. */
  cut: number;
}

/** A plan with the value of each of the state's metrics. */
export interface Scored {
  readonly plan: Plan;
  readonly values: Float64Array;
}

export function imbalanceOf({ whole: { idealPopulation } }: State, population: Float64Array): number {
  let largest = 0;
  for (let district = 0; district < population.length; district++) {
    largest = Math.max(largest, Math.abs(population[district] - idealPopulation));
  }
  return largest / idealPopulation;
}

export const meetsCap = (state: State, { population }: Pick<Tally, "population">): boolean =>
  imbalanceOf(state, population) <= toleratedImbalance(state);

/** A tie goes to B. */
export const winsForA = (votesA: number, votesB: number): boolean => votesA > votesB;

/** A's wasted votes less B's, over all votes. The loser wastes all, and the winner those above half. */
function wasteOfA({ whole }: State, { votesA, votesB }: Tally): number {
  let waste = 0;
  for (let district = 0; district < votesA.length; district++) {
    const half = (votesA[district] + votesB[district]) / 2;
    waste += votesA[district] - votesB[district] + (winsForA(votesA[district], votesB[district]) ? -half : half);
  }
  return waste / whole.votes;
}

function metricOf(metric: Metric, state: State, tally: Tally): number {
  switch (metric) {
    case "imbalance":
      return imbalanceOf(state, tally.population);
    case "compactness":
      return tally.spread / state.whole.spread;
    case "perimeter":
      return (state.whole.border + 2 * tally.cut) / (state.districts * state.whole.border);
    case "wasteA":
      return wasteOfA(state, tally);
    case "wasteB":
      return 0 - wasteOfA(state, tally);
    case "efficiencyGap":
      return Math.abs(wasteOfA(state, tally));
  }
}

/** The state's metrics, in its order. A loop over many plans passes the array to fill. */
export function metricsOf(
  state: State,
  tally: Tally,
  values: Float64Array = new Float64Array(state.metrics.length),
): Float64Array {
  for (let index = 0; index < values.length; index++) values[index] = metricOf(state.metrics[index], state, tally);
  return values;
}

export function tallyOf(state: State, plan: Plan): Tally {
  const { links, lengths, districts, metrics } = state;
  const measured = metrics.includes("compactness") ? membersOf(state, plan) : [];
  return {
    population: sumBy(plan, districts, state.population),
    votesA: sumBy(plan, districts, state.votesA),
    votesB: sumBy(plan, districts, state.votesB),
    spread: measured.reduce((sum, members) => sum + centerOf(state, members).spread, 0),
    cut: lengths.reduce(
      (sum, length, edge) => (plan[links.from[edge]] === plan[links.to[edge]] ? sum : sum + length),
      0,
    ),
  };
}

export const score = (state: State, plan: Plan): Scored => ({ plan, values: metricsOf(state, tallyOf(state, plan)) });
