import {
  type Digits,
  exclusionOf,
  GrowingSolver,
  integerPoints,
  type Program,
  ProgramBuilder,
  type Run,
  relaxation,
  type Solver,
} from "@io/core-lp/kit";
import { addResponse, costsAt, type Game, type Member, planRegion } from "../../game";

// The master of Algorithm 1 in Goyal, Zhang and He. Its cuts exclude only the plan just tried, so plain no-good cuts
// take their place. It is bounded by letting the leader choose the responses under one distribution of the set, which
// costs no more than any attitude does under the worst one. Few plans are simply listed, cheapest bound first,
// since the MILP slows down with each cut.

/** A plan, and what it costs at least. */
export interface Candidate {
  readonly plan: Float64Array;
  readonly floor: number;
}

/** So many plans are listed at once. More are listed once the MILP has taken about as long as that would. */
const LISTED = { atOnce: 1_024, perMilp: 256, most: 2 ** 18 };

/** With more responses than this, a listed plan's own bound takes about as long as its value. */
const FEW_RESPONSES = 4;

/** A master whose responses would have more entries than this goes without a bound. */
const MOST_ENTRIES = 300_000;

/** The leader's variables, as `exclusionOf` takes them. */
export const digitsOf = ({ leaderSize }: Game): Digits[] =>
  Array.from({ length: leaderSize }, (_, column) => ({ column, lower: 0, bits: [column] }));

function meanOf(member: Member): Float64Array {
  const [{ point: first }] = member;
  return first.map((base, at) =>
    member.reduce((sum, { point, probability }) => sum + probability * (point[at] - base), base),
  );
}

/** The plans with their responses. Without `offset`, its costs bound nothing. */
interface Bounding {
  readonly program: Program;
  readonly responses: number;
  readonly offset?: number;
}

function boundingProgram(game: Game): Bounding {
  const { leader, follower, leaderSize, member } = game;
  const mean = meanOf(member);
  const builder = ProgramBuilder.from(planRegion(game));
  // Where only the sides are uncertain, the leader's least cost is convex in them, so one response at the mean bounds it.
  const isConvex = leader.uncertain.every(({ column }) => column < leaderSize);
  const fits = member.length * (follower.rows.values.length + follower.costs.length) <= MOST_ENTRIES;
  const atoms = isConvex || !fits ? [{ point: mean, probability: 1 }] : member;
  for (const { point, probability } of atoms) addResponse(builder, game, point, probability);
  const { costs, offset } = costsAt(game, mean);
  for (let column = 0; column < leaderSize; column++) builder.changeColumn(column, { cost: costs[column] });
  return { program: builder.build(), responses: atoms.length, offset: isConvex || fits ? offset : undefined };
}

async function floorOf(relaxed: Solver, offset: number | undefined): Promise<number> {
  const { status, bound } = await relaxed.solve();
  return status === "infeasible" ? Infinity : offset === undefined ? -Infinity : bound + offset;
}

export class Master {
  /** The plans that are left, the cheapest last, once they are listed. */
  #left: Candidate[] | undefined;
  #milp: GrowingSolver | undefined;
  readonly #proposed = new Set<string>();
  readonly #required = new Set<string>();
  #listsAt = LISTED.atOnce / LISTED.perMilp;

  private constructor(
    private readonly game: Game,
    private readonly bounding: Bounding,
    private readonly relaxed: Solver,
    /** What every plan that is left costs at least. */
    private least: number,
    private readonly run: Run,
  ) {}

  static async open(game: Game, run: Run): Promise<Master> {
    const bounding = boundingProgram(game);
    const relaxed = await run.open(relaxation(bounding.program), { repeated: true });
    const master = new Master(game, bounding, relaxed, await floorOf(relaxed, bounding.offset), run);
    await master.#list();
    return master;
  }

  /** No plan that is still to come costs less. */
  get floor(): number {
    return this.#left ? (this.#left.at(-1)?.floor ?? Infinity) : this.least;
  }

  /** How many plans are left, if they are listed. */
  get width(): number {
    return this.#left?.length ?? Infinity;
  }

  /** A new plan whose floor is below the cutoff. After a limit there is none, though `floor` is below it too. */
  async next(cutoff: number): Promise<Candidate | undefined> {
    if (!this.#left && this.#proposed.size >= this.#listsAt) await this.#list();
    if (this.floor >= cutoff) return undefined;
    return this.#left ? this.#left.pop() : this.#propose(cutoff);
  }

  /** Hears of a point at which some plan leaves the follower no answer. */
  require(point: Float64Array): void {
    if (this.#left || !this.#milp || this.#required.has(point.join())) return;
    this.#required.add(point.join());
    addResponse(this.#milp, this.game, point, 0);
  }

  async #list(): Promise<void> {
    const { program, responses, offset } = this.bounding;
    const { least, relaxed } = this;
    const most = LISTED.perMilp * this.#listsAt;
    this.#listsAt = most < LISTED.most ? 2 * this.#listsAt : Infinity;
    const plans = integerPoints(planRegion(this.game), most)?.filter((plan) => !this.#proposed.has(plan.join()));
    if (!plans) return;
    const left: Candidate[] = [];
    for (const plan of plans) {
      const isWorthIt = responses <= FEW_RESPONSES && least < Infinity && !this.run.mustStop();
      const fixed = (ends: Float64Array): Float64Array => ends.map((end, column) => plan[column] ?? end);
      if (isWorthIt) relaxed.setBounds(fixed(program.lower), fixed(program.upper));
      left.push({ plan, floor: isWorthIt ? Math.max(least, await floorOf(relaxed, offset)) : least });
    }
    this.#left = left.sort((one, other) => one.floor - other.floor || 0).reverse();
  }

  async #propose(cutoff: number): Promise<Candidate | undefined> {
    const { program, offset = 0 } = this.bounding;
    const isBounded = this.least > -Infinity;
    const costs = isBounded ? program.costs : program.costs.map(() => 0);
    this.#milp ??= await GrowingSolver.open(this.run, { ...program, costs }, { repeated: true });
    const { status, point, bound } = await this.#milp.solve(isBounded ? { cutoff: cutoff - offset } : {});
    if (status === "infeasible") this.least = isBounded ? cutoff : Infinity;
    else if (isBounded) this.least = Math.max(this.least, bound + offset);
    if (!point || status === "stopped") return undefined;
    const plan = point.slice(0, this.game.leaderSize).map((value) => value + 0);
    this.#milp.solver.addRows([exclusionOf(digitsOf(this.game), plan)]);
    this.#proposed.add(plan.join());
    return { plan, floor: this.least };
  }
}
