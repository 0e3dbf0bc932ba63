import { absoluteDot, createRandom, dot, largestMagnitude, TOLERANCES } from "@io/core-lp/kit";
import type { MasterSolution } from "./master";
import type { Cut, Fit, Piece } from "./pool";
import type { WeightSearch } from "./search";
import { evenUnits, unitsFor } from "./units";
import { type Side, sideOfRay, WeightProgram } from "./weight-program";

// The weights of least loss L form a polyhedron, whose sides come from the rivals. Under `max`, they say that no
// observation loses more than L against any rival. Under `mean`, each setting has an anchor: a rival with a positive
// multiplier in the master, which by complementary slackness is a best decision under all the best weights. The sides
// then say that no rival beats its anchor, and that the mean loss against the anchors is at most L.

/** The weights under which a piece of the loss is at most `level`. */
export function sideBelow(key: string, { gain, optimum }: Piece, level: number): Side {
  if (!optimum) return { key, normal: gain, most: level };
  return { key, normal: gain.map((value, at) => value - level * optimum[at]), most: 0 };
}

/** The set is often a single point, which rounding must not lose. Each side leaves it this much room. */
const ROOM = 10 * TOLERANCES.arithmetic;
/** Weights that lie closer than this many units count as the same. A typical weight has a thousand. */
const SAME_UNITS = 1e-3;

export class BestSet<Decision> {
  readonly #anchors: (Cut<Decision> | undefined)[] = [];
  readonly #units: Float64Array;

  /** `member` is a point of the set, as far as the known rivals say. */
  constructor(
    readonly search: WeightSearch<Decision>,
    proof: MasterSolution<Decision>,
    readonly member: Pick<Fit<Decision>, "weights" | "loss">,
  ) {
    for (const { rival } of [...proof.binding].sort((left, right) => left.multiplier - right.multiplier))
      if (!rival.isRay) this.#anchors[rival.setting] = rival;
    for (const [setting, best] of search.pool.bestAt(member.weights).entries()) this.#anchors[setting] ??= best;
    this.#units = unitsFor(search.problem.allowed, search.pool.spreads).weights;
  }

  #roomy({ key, normal, most }: Side): Side {
    const { weights } = this.member;
    return { key, normal, most: Math.max(most, dot(normal, weights)) + ROOM * absoluteDot(normal, weights) };
  }

  #brokenAt(weights: Float64Array): Side[] {
    const { pool, problem } = this.search;
    const best = pool.bestAt(weights);
    const sides: Side[] = [];
    if (problem.aggregate === "max") {
      problem.observations.forEach(({ setting }, observation) => {
        const rival = best[setting];
        if (rival)
          sides.push(sideBelow(`${observation} ${rival.id}`, pool.pieceOf(observation, rival), this.member.loss));
      });
    } else {
      const anchored = problem.observations.map(({ setting }) => this.#anchors[setting]);
      sides.push(sideBelow("mean", pool.pieceAt(pool.fitAgainst(weights, anchored)), this.member.loss));
      best.forEach((rival, setting) => {
        const anchor = this.#anchors[setting];
        if (rival && anchor)
          sides.push({ key: `${rival.id}`, normal: pool.difference(setting, anchor.values, rival.values), most: 0 });
      });
    }
    // A ray gets no room, since the model is unbounded right behind it.
    const all = [...pool.rays.map(sideOfRay), ...sides.map((side) => this.#roomy(side))];
    return all.filter(({ normal, most }) => dot(normal, weights) > most);
  }

  #open(center?: Float64Array): Promise<WeightProgram> {
    const { run, problem } = this.search;
    return WeightProgram.open(run, problem.allowed, center ? evenUnits(problem.allowed) : this.#units, center);
  }

  /** A weight that a ray holds at 0 can come out a little off it, where the model is unbounded. */
  #clearOfRays(weights: Float64Array): Float64Array {
    const broken = this.search.pool.rays.filter(
      ({ lead }) => dot(lead, weights) > TOLERANCES.noise * absoluteDot(lead, weights),
    );
    const faintest = TOLERANCES.noise * largestMagnitude(weights);
    return weights.map((weight, at) =>
      Math.abs(weight) <= faintest && broken.some(({ lead }) => lead[at] * weight > 0) ? 0 : weight,
    );
  }

  /** The program's solution once the forward problems confirm it, or once it is one that `isKnown`. */
  async #confirm(
    program: WeightProgram,
    isKnown: (weights: Float64Array) => Fit<Decision> | undefined,
  ): Promise<Fit<Decision> | undefined> {
    for (;;) {
      const solution = await program.solve((at) => this.#brokenAt(at));
      if (!solution) return undefined;
      const weights = this.#clearOfRays(solution);
      const known = isKnown(weights);
      if (known) return known;
      const answer = await this.search.consult(weights);
      if (!answer) return undefined;
      if (!answer.isNews || !program.add(this.#brokenAt(weights))) return answer.fit;
    }
  }

  /** The best weights nearest to a point. Nothing, if a limit came first. */
  async nearestTo(point: Float64Array): Promise<Fit<Decision> | undefined> {
    const program = await this.#open(point);
    const fit = await this.#confirm(program, () => undefined);
    program.close();
    return fit;
  }

  /** Each weight's least and greatest value. `inside` are weights that are known to be best. */
  async ranges(inside: Fit<Decision>): Promise<[least: number, greatest: number][] | undefined> {
    const { names } = this.search.problem.allowed;
    const ends = names.map((): [Fit<Decision>, Fit<Decision>] => [inside, inside]);
    const program = await this.#open();
    for (const feature of names.keys()) {
      for (const [end, sign] of [1, -1].entries()) {
        program.minimize(inside.weights.map((_, at) => (at === feature ? sign : 0)));
        const found = await this.#confirm(program, (weights) => {
          const known = ends[feature][end];
          const beyond = sign * (known.weights[feature] - weights[feature]);
          return beyond <= TOLERANCES.feasibility * this.#units[feature] ? known : undefined;
        });
        if (!found) return undefined;
        // Weights that are extreme in one feature often are in others, which then need no forward solve.
        ends.forEach((pair, at) => {
          if (found.weights[at] < pair[0].weights[at]) pair[0] = found;
          if (found.weights[at] > pair[1].weights[at]) pair[1] = found;
        });
      }
    }
    program.close();
    return ends.map(([least, greatest], at) => [least.weights[at], greatest.weights[at]]);
  }

  isWide(feature: number, width: number): boolean {
    return Math.abs(width) > SAME_UNITS * this.#units[feature];
  }

  /** Whether the known rivals leave one point. If not, further ones still might. A random direction meets any width. */
  async isKnownPoint(): Promise<boolean | undefined> {
    const random = createRandom(0);
    const direction = this.#units.map((unit) => random.uniform(-1, 1) / unit);
    const program = await this.#open();
    const ends: (Float64Array | undefined)[] = [];
    for (const sign of [1, -1]) {
      program.minimize(direction.map((value) => sign * value));
      ends.push(await program.solve((at) => this.#brokenAt(at)));
    }
    program.close();
    const [first, second] = ends;
    return first && second && !first.some((weight, at) => this.isWide(at, weight - second[at]));
  }
}
