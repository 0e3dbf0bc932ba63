import type { Run } from "@io/core-lp/kit";
import { meetsCap, metricsOf, type Tally } from "../state/metrics";
import { spreadFrom } from "../state/spread";
import { type Plan, type State, toleratedImbalance, unitCount } from "../state/state";
import { buildDiagram, type Diagram, NEW_DISTRICT } from "./diagram";
import { Front } from "./front";

/** Listing this many takes a few minutes and no memory. One MILP on such a graph takes longer. */
const MOST_LISTED_PLANS = 200_000_000;
const STEPS_BETWEEN_PAUSES = 50_000;
/** A longer list is made in parts, which workers share. Their number is fixed, so that ties fall alike on any workers. */
const SPLIT = { abovePlans: 1_000_000, parts: 16 };
const NOWHERE = -1;
/** In a row of sums, the spreads follow the population and the two parties' votes. */
const FIRST_CENTER = 3;

/** The diagram of a state's plans, if they are few enough to list. */
export function listable(state: State): Diagram | undefined {
  const diagram = buildDiagram(state);
  return diagram && diagram.plans <= MOST_LISTED_PLANS ? diagram : undefined;
}

/** The parts in which a diagram's plans are listed. One without a number is the whole. */
export const partsOf = ({ plans }: Diagram): { part?: number }[] =>
  plans > SPLIT.abovePlans ? Array.from({ length: SPLIT.parts }, (_, part) => ({ part })) : [{}];

/**
 * A depth-first walk through a diagram that keeps each district's sums as it goes. A unit's row of `sums` holds those
 * of its district up to that unit, so stepping back needs no subtraction and leaves no rounding error.
 */
class Walk {
  readonly front = new Front();
  readonly #state: State;
  readonly #diagram: Diagram;
  /** A row for each unit: its population, its votes, and with compactness its spread from each center. */
  readonly #own: Float64Array;
  readonly #width: number;
  /** The same rows summed, and a last row of zeros for a district without units. */
  readonly #sums: Float64Array;
  /** By district, its latest unit. */
  readonly #latest: Int32Array;
  /** By unit, the one before it in its district. */
  readonly #previous: Int32Array;
  /** Units that the walk has not reached are in no district. */
  readonly #plan: Plan;
  /** These four go by depth: the next choice, the end of the choices, and the districts and cut so far. */
  readonly #next: Int32Array;
  readonly #end: Int32Array;
  readonly #opened: Int32Array;
  readonly #cut: Float64Array;
  readonly #tally: Tally;
  readonly #values: Float64Array;
  #depth = 0;
  /** The partial plans at one depth go to the parts in turn. */
  readonly #part: number | undefined;
  #turn = 0;

  constructor(state: State, diagram: Diagram, part: number | undefined) {
    this.#part = part;
    const { districts, metrics, population, votesA, votesB } = state;
    const units = unitCount(state);
    const centers = metrics.includes("compactness") ? [...population.keys()] : [];
    [this.#state, this.#diagram, this.#width] = [state, diagram, FIRST_CENTER + centers.length];
    this.#own = new Float64Array(units * this.#width);
    for (let unit = 0; unit < units; unit++) {
      const spreads = centers.map((center) => spreadFrom(state, center, unit));
      this.#own.set([population[unit], votesA[unit], votesB[unit], ...spreads], unit * this.#width);
    }
    this.#sums = new Float64Array((units + 1) * this.#width);
    this.#latest = new Int32Array(districts).fill(units);
    this.#plan = new Int32Array(units).fill(NOWHERE);
    [this.#previous, this.#next, this.#end, this.#opened] = [0, 1, 2, 3].map(() => new Int32Array(units + 1));
    this.#end[0] = diagram.starts[1];
    this.#cut = new Float64Array(units + 1);
    const byDistrict = (): Float64Array => new Float64Array(districts);
    this.#tally = { population: byDistrict(), votesA: byDistrict(), votesB: byDistrict(), spread: 0, cut: 0 };
    this.#values = new Float64Array(metrics.length);
  }

  /** Returns whether the walk has ended. */
  advance(steps: number): boolean {
    const { order, starts, joins, targets } = this.#diagram;
    const [plan, latest, next, opened] = [this.#plan, this.#latest, this.#next, this.#opened];
    const mostPeople = this.#state.whole.idealPopulation * (1 + toleratedImbalance(this.#state));
    const splitDepth = this.#part === undefined ? NOWHERE : order.length >> 1;
    let depth = this.#depth;
    for (let step = 0; step < steps && depth >= 0; step++) {
      const unit = order[depth];
      if (plan[unit] !== NOWHERE) latest[plan[unit]] = this.#previous[unit];
      plan[unit] = NOWHERE;
      if (next[depth] === this.#end[depth]) {
        depth--;
        continue;
      }
      const choice = next[depth]++;
      if (depth === splitDepth && this.#turn++ % SPLIT.parts !== this.#part) continue;
      const district = joins[choice] === NEW_DISTRICT ? opened[depth] : plan[joins[choice]];
      if (this.#sums[latest[district] * this.#width] + this.#state.population[unit] > mostPeople) continue;
      this.#cut[depth + 1] = this.#cut[depth] + this.#place(unit, district);
      if (depth + 1 === order.length) {
        this.#offer();
        continue;
      }
      opened[depth + 1] = Math.max(opened[depth], district + 1);
      next[++depth] = starts[targets[choice]];
      this.#end[depth] = starts[targets[choice] + 1];
    }
    this.#depth = depth;
    return depth < 0;
  }

  /** Returns the length that this cuts. */
  #place(unit: number, district: number): number {
    const width = this.#width;
    const sums = this.#sums;
    const own = this.#own;
    const plan = this.#plan;
    const row = unit * width;
    const before = this.#latest[district] * width;
    for (let entry = 0; entry < width; entry++) sums[row + entry] = sums[before + entry] + own[row + entry];
    this.#previous[unit] = this.#latest[district];
    this.#latest[district] = unit;
    plan[unit] = district;
    const { starts, heads, edgeOf } = this.#state.links;
    let cut = 0;
    for (let arc = starts[unit]; arc < starts[unit + 1]; arc++) {
      const other = plan[heads[arc]];
      if (other !== NOWHERE && other !== district) cut += this.#state.lengths[edgeOf[arc]];
    }
    return cut;
  }

  #offer(): void {
    const tally = this.#tally;
    const sums = this.#sums;
    const units = this.#plan.length;
    tally.spread = 0;
    tally.cut = this.#cut[units];
    for (let district = 0; district < this.#latest.length; district++) {
      const row = this.#latest[district] * this.#width;
      tally.population[district] = sums[row];
      tally.votesA[district] = sums[row + 1];
      tally.votesB[district] = sums[row + 2];
      if (this.#width === FIRST_CENTER) continue;
      let least = Infinity;
      for (let center = this.#latest[district]; center < units; center = this.#previous[center]) {
        if (sums[row + FIRST_CENTER + center] < least) least = sums[row + FIRST_CENTER + center];
      }
      tally.spread += least;
    }
    if (!meetsCap(this.#state, tally) || this.front.covers(metricsOf(this.#state, tally, this.#values))) return;
    this.front.offer({ plan: this.#plan.slice(), values: this.#values.slice() });
  }
}

/** Scores every plan under the cap once. If the run stops first, the front is that of the plans so far. */
export async function listPlans(
  state: State,
  diagram: Diagram,
  run: Run,
  part?: number,
): Promise<{ front: Front; isComplete: boolean }> {
  const walk = new Walk(state, diagram, part);
  while (!walk.advance(STEPS_BETWEEN_PAUSES)) {
    await run.pause();
    if (run.mustStop()) return { front: walk.front, isComplete: false };
  }
  return { front: walk.front, isComplete: true };
}
